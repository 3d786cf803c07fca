#include "experiments/runner/text.hpp"

#include <algorithm>
#include <boost/crc.hpp>
#include <charconv>
#include <cinttypes>
#include <cstdarg>
#include <cstdio>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace zturbo::experiments {

std::string formatted(const char* format, ...) {
  std::va_list arguments;
  va_start(arguments, format);
  std::string text(std::vsnprintf(nullptr, 0, format, arguments), '\0');
  va_end(arguments);
  va_start(arguments, format);
  std::vsnprintf(text.data(), text.size() + 1, format, arguments);
  va_end(arguments);
  return text;
}

std::vector<std::string> split(std::string_view text, std::string_view separators) {
  std::vector<std::string> parts;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find_first_of(separators, start), text.size());
    if (end > start) parts.emplace_back(text.substr(start, end - start));
  }
  return parts;
}

void append_item(std::string& list, std::string_view separator, std::string_view item) {
  if (!list.empty()) list += separator;
  list += item;
}

std::uint64_t parse_count(std::string_view text, const std::string& what) {
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc{} || end != text.data() + text.size()) {
    throw std::invalid_argument(what + " must be a whole number, not \"" + std::string(text) + '"');
  }
  return count;
}

std::string fingerprint(std::string_view bytes) {
  constexpr std::uint64_t ecma_polynomial = 0x42f0e1eba9ea3693;
  return formatted("%016" PRIx64, boost::crc<64, ecma_polynomial, ~0ULL, 0, false, false>(
                                      bytes.data(), bytes.size()));
}

std::string read_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::invalid_argument("cannot read " + path);
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

}  // namespace zturbo::experiments
