#pragma once

#include <cstdint>
#include <string>

namespace zturbo::cli {

/// A JSON object whose keys and strings are the program's own, and so need no escapes.
class JsonObject {
 public:
  /// `value` is JSON already.
  JsonObject& add(const std::string& key, const std::string& value) {
    members_ += (members_.empty() ? "" : ", ") + string(key) + ": " + value;
    return *this;
  }

  JsonObject& add(const std::string& key, std::uint64_t value) {
    return add(key, std::to_string(value));
  }

  [[nodiscard]] std::string text() const { return "{" + members_ + "}"; }

  static std::string string(const std::string& text) { return '"' + text + '"'; }

 private:
  std::string members_;
};

}  // namespace zturbo::cli
