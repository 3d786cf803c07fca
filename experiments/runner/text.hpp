#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace zturbo::experiments {

/// printf into a string, since GCC 12 has no std::format.
__attribute__((format(printf, 1, 2))) std::string formatted(const char* format, ...);

/// The parts between any of the separators, without the empty ones.
std::vector<std::string> split(std::string_view text, std::string_view separators);

/// Adds an item to a list, after the separator unless it is the first.
void append_item(std::string& list, std::string_view separator, std::string_view item);

/// Throws std::invalid_argument, which names `what`, unless the text is a non-negative integer.
std::uint64_t parse_count(std::string_view text, const std::string& what);

/// 16 hexadecimal digits that tell contents apart. Not proof against forgery.
std::string fingerprint(std::string_view bytes);

/// Throws std::invalid_argument if the file cannot be read.
std::string read_file(const std::string& path);

}  // namespace zturbo::experiments
