#pragma once

#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "opinfer/core/model.hpp"
#include "opinfer/io/text.hpp"

namespace opinfer::io {

class JsonFile;

// A value within a JsonFile. Asking for what it is not throws InputError with file and place.
class JsonValue {
 public:
  JsonValue(const JsonFile& file, const nlohmann::json& value) : file_(&file), value_(&value) {}

  JsonValue operator[](const char* key) const;
  std::optional<JsonValue> find(const char* key) const;  // Nothing also where it is null.
  std::vector<JsonValue> items() const;
  std::vector<JsonValue> items(std::size_t count) const;   // Exactly so many.
  std::vector<JsonValue> items_of(const char* key) const;  // None where the key is absent.
  ByName<JsonValue> members_of(const char* key) const;     // Likewise.
  ByName<JsonValue> members() const;

  bool is_null() const;
  bool flag() const;
  const std::string& text() const;
  std::vector<std::string> texts_of(const char* key) const;
  double finite() const;
  double number() const;  // Undoes json_number.
  std::int64_t integer(std::int64_t low, std::int64_t high) const;
  std::uint64_t unsigned_integer() const;

  [[noreturn]] void fail(std::string_view problem) const;

 private:
  const JsonFile* file_;
  const nlohmann::json* value_;
};

class JsonFile {
 public:
  // Requires an object whose format_version is at most `newest_version`.
  JsonFile(const Text& text, int newest_version);
  ~JsonFile();

  JsonValue root() const { return {*this, *root_}; }

 private:
  friend JsonValue;
  std::string name_;
  std::unique_ptr<nlohmann::json> root_;
};

// Files are written as text, piece by piece: a tree of a large model would take many times the
// memory, and people want one agent or edge on a line.
std::string json_text(std::string_view text);
std::string json_number(double value);  // Unlimited is null; the other oddities are "-inf", "nan".
std::string json_optional(std::optional<double> value);

class JsonObject {
 public:
  explicit JsonObject(std::string_view separator = ", ") : separator_(separator) {}
  JsonObject& add(std::string_view key, std::string_view json);
  std::string str() const { return "{" + members_ + "}"; }

 private:
  std::string_view separator_;
  std::string members_;
};

inline constexpr std::string_view kMemberPerLine = ",\n ";
inline constexpr std::string_view kItemPerLine = ",\n  ";

template <typename Items, typename Write>
std::string json_array(const Items& items, const Write& write, std::string_view separator = ",") {
  std::string json = "[";
  if (separator.find('\n') != std::string_view::npos && !items.empty()) json += separator.substr(1);
  std::string_view before;
  for (const auto& item : items) {
    json += std::exchange(before, separator);
    json += write(item);
  }
  json += ']';
  return json;
}

template <typename Value, typename Write>
std::string json_map(const ByName<Value>& values, const Write& write) {
  JsonObject object;
  for (const auto& [name, value] : values) object.add(name, write(value));
  return object.str();
}

}  // namespace opinfer::io
