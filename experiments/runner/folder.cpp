#include "experiments/runner/folder.hpp"

#include <algorithm>
#include <filesystem>
#include <stdexcept>

#include "experiments/runner/text.hpp"

namespace zturbo::experiments {

namespace fs = std::filesystem;

Shard Shard::parse(const std::string& text) {
  const std::vector<std::string> parts = split(text, "/");
  if (parts.size() == 2) {
    const Shard shard{parse_count(parts[0], "a shard's index"),
                      parse_count(parts[1], "the number of shards")};
    if (shard.index < shard.count) return shard;
  }
  throw std::invalid_argument("a shard is INDEX/COUNT with INDEX below COUNT, not \"" + text + '"');
}

std::string ResultsFolder::record_path(const std::string& experiment) const {
  fs::create_directories(root_);
  return fs::path(root_) / (experiment + ".h5");
}

std::string ResultsFolder::shard_path(const std::string& experiment, Shard shard) const {
  const fs::path folder = fs::path(root_) / "shards";
  fs::create_directories(folder);
  return folder / (experiment + '.' + std::to_string(shard.index) + "-of-" +
                   std::to_string(shard.count) + ".h5");
}

std::vector<std::string> ResultsFolder::shard_files(const std::string& experiment) const {
  std::vector<std::string> files = files_in(fs::path(root_) / "shards");
  std::erase_if(files, [&](const fs::path& file) {
    return !file.filename().string().starts_with(experiment + '.') || file.extension() != ".h5";
  });
  return files;
}

bool file_exists(const std::string& path) { return fs::exists(path); }

std::vector<std::string> files_in(const std::string& folder) {
  std::vector<std::string> files;
  if (!fs::is_directory(folder)) return files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  return files;
}

std::string own_program() { return fs::read_symlink("/proc/self/exe"); }

std::string own_folder() { return fs::path(own_program()).parent_path(); }

}  // namespace zturbo::experiments
