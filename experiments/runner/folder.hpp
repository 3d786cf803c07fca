#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace zturbo::experiments {

/// One of `count` parts of an experiment: the rows whose number leaves the remainder `index`.
struct Shard {
  /// From "INDEX/COUNT".
  static Shard parse(const std::string& text);

  [[nodiscard]] bool holds(std::uint64_t row) const { return row % count == index; }

  std::uint64_t index = 0;
  std::uint64_t count = 1;
};

/// Where records are kept: NAME.h5, and shards/NAME.INDEX-of-COUNT.h5 until they are merged.
class ResultsFolder {
 public:
  explicit ResultsFolder(std::string root) : root_(std::move(root)) {}

  /// These two make the folders that the file needs.
  [[nodiscard]] std::string record_path(const std::string& experiment) const;
  [[nodiscard]] std::string shard_path(const std::string& experiment, Shard shard) const;

  /// Every shards/NAME.*.h5, in order.
  [[nodiscard]] std::vector<std::string> shard_files(const std::string& experiment) const;

 private:
  std::string root_;
};

bool file_exists(const std::string& path);

/// The files of a folder, in order. None if the folder does not exist.
std::vector<std::string> files_in(const std::string& folder);

/// The running program, and the folder that holds it.
std::string own_program();
std::string own_folder();

}  // namespace zturbo::experiments
