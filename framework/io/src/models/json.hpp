#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "opinfer/core/model.hpp"
#include "opinfer/core/range.hpp"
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

template <typename Read>
auto read_each(const std::vector<JsonValue>& items, const Read& read) {
  std::vector<std::decay_t<std::invoke_result_t<Read, JsonValue>>> values;
  values.reserve(items.size());
  for (const JsonValue& item : items) values.push_back(std::invoke(read, item));
  return values;
}

template <typename Read>
auto read_each(const ByName<JsonValue>& members, const Read& read) {
  ByName<std::decay_t<std::invoke_result_t<Read, JsonValue>>> values;
  for (const auto& [name, member] : members) values.emplace(name, std::invoke(read, member));
  return values;
}

template <typename Read>
auto read_optional(const JsonValue& object, const char* key, const Read& read) {
  const std::optional<JsonValue> value = object.find(key);
  return value ? std::optional(std::invoke(read, *value)) : std::nullopt;
}

std::string text_or_empty(const JsonValue& object, const char* key);
int read_count(const JsonValue& value);
std::vector<double> read_numbers(const JsonValue& list);
Range read_range(const JsonValue& value);
double read_probability(const JsonValue& value);

// Files are written as text, piece by piece: a tree of a large model would take many times the
// memory, and people want one agent or edge on a line.
std::string json_text(std::string_view text);
std::string json_number(double value);  // Unlimited is null; the other oddities are "-inf", "nan".
std::string json_optional(std::optional<double> value);
std::string json_integer(std::int64_t value);
std::string json_flag(bool value);
std::string json_numbers(const std::vector<double>& values);
std::string json_range(Range range);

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
