#include "layout/io/scanner.hpp"

#include "layout/io/entry.hpp"

namespace zturbo::io {

bool Scanner::take(std::string_view text) {
  skip_blanks();
  const bool found = looks_at(text);
  if (found) advance(text.size());
  return found;
}

void Scanner::next_line() {
  for (std::string_view text; !(text = input_.peek(1)).empty(); advance(text.size())) {
    const std::size_t end = text[0] == '\n' ? 0 : text.find('\n');
    if (end != std::string_view::npos) {
      advance(end + 1);
      // A fault at the end of the file belongs to its last line.
      if (current() != end_of_file) ++reading_.line;
      return;
    }
  }
}

void Scanner::finish_line() {
  if (!at_line_end()) expected("the end of the line");
  next_line();
}

void Scanner::skip_preamble() {
  while (skip_to_content() && is_preamble(peek_line())) next_line();
}

std::string_view Scanner::peek_line() {
  std::string_view text = peek_text();
  return take_until(text, '\n');
}

std::string_view Scanner::peek_token() {
  skip_blanks();
  for (std::size_t length = 0;;) {
    const std::string_view text = input_.peek(length + 1);
    if (text.size() == length) return text;
    while (length < text.size() && !ends_token[static_cast<unsigned char>(text[length])]) ++length;
    if (length > longest_token) refuse("a token is longer than 64 MiB");
    if (length < text.size()) return text.substr(0, length);
  }
}

std::string_view Scanner::token(const char* what) {
  const std::string_view text = peek_token();
  if (text.empty()) expected(what);
  advance(text.size());
  return text;
}

std::uint64_t Scanner::unusual_entry(std::uint64_t p) { return parse_entry(token("an entry"), p); }

std::size_t Scanner::unusual_natural(const char* what) {
  const std::string_view text = peek_token();
  std::string_view digits = unquoted(text);
  take_prefix(digits, "+");
  const std::optional<std::uint64_t> value = to_natural(digits);
  if (!value) expected(std::string(what) + ", as a whole number below 2^64");
  advance(text.size());
  return *value;
}

void Scanner::expected(const std::string& what) {
  const int c = skip_blanks();
  if (c == end_of_file) refuse("expected " + what + ", but the file ends: it is truncated");
  if (c == '\n') refuse("expected " + what + ", but the line ends");
  const std::string_view text = ends_token[c] ? input_.peek(1).substr(0, 1) : peek_token();
  refuse("expected " + what + ", but found " + quoted(text));
}

void Scanner::refuse_index(std::size_t number, std::size_t size, const char* what) {
  refuse(std::string(what) + " " + std::to_string(number) + " is outside 1 to " +
         std::to_string(size));
}

}  // namespace zturbo::io
