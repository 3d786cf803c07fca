#pragma once

#include <cstdio>
#include <memory>
#include <string>
#include <vector>

namespace zturbo::experiments {

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

/// A temporary file without a name, which therefore cannot be left behind.
using UnnamedFile = std::unique_ptr<std::FILE, CloseFile>;
UnnamedFile unnamed_file();

/// Runs a program, found through PATH, on the whole of `input` if there is one, and returns its
/// standard output. Throws std::runtime_error, with its standard error, unless it succeeds.
UnnamedFile run_program(const std::vector<std::string>& command, std::FILE* input = nullptr);

/// The rest of a file.
std::string text_of(const UnnamedFile& file);

}  // namespace zturbo::experiments
