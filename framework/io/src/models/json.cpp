#include "json.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "opinfer/core/range.hpp"
#include "opinfer/core/version.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

constexpr std::string_view kJsonRemedy = "restore the file, or learn the model again";

// Runs before the parser takes any memory.
void check_json_size(const Text& text) {
  std::int64_t depth = 0;
  std::int64_t deepest = 0;
  std::int64_t values = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.content.size(); ++at) {
    const char c = text.content[at];
    if (c == '"') quoted = !quoted;
    if (c == '\\') ++at;
    if (quoted) continue;
    if (c == '[' || c == '{') deepest = std::max(deepest, ++depth);
    if (c == ']' || c == '}') --depth;
    if (c == ',' || c == '[' || c == '{') ++values;
  }
  limits::check(deepest, limits::kNesting, text.name, "levels of nesting", kJsonRemedy);
  limits::check(values, limits::kTableCells, text.name, "values", kJsonRemedy);
}

// The way from `from` down to `wanted`, such as ".agents[2].rule". Only an error needs it.
std::optional<std::string> path_to(const nlohmann::json& from, const nlohmann::json* wanted) {
  if (&from == wanted) return "";
  if (!from.is_structured()) return std::nullopt;
  int index = 0;
  for (auto child = from.begin(); child != from.end(); ++child, ++index) {
    if (const auto rest = path_to(*child, wanted)) {
      return from.is_array() ? fmt::format("[{}]{}", index, *rest)
                             : fmt::format(".{}{}", printable(child.key()), *rest);
    }
  }
  return std::nullopt;
}

}  // namespace

JsonFile::JsonFile(const Text& text, int newest_version) : name_(text.name) {
  if (trim(text.content).empty()) refuse("{}: is empty; {}", name_, kJsonRemedy);
  if (text.encoding_guessed)
    refuse("{}: is not Unicode; save it as UTF-8, or {}", name_, kJsonRemedy);
  check_json_size(text);
  try {
    root_ = std::make_unique<nlohmann::json>(nlohmann::json::parse(text.content));
  } catch (const nlohmann::json::exception& error) {
    const std::string_view what = error.what();
    refuse("{}: is damaged, or not JSON ({}); {}", name_,
           printable(what.substr(what.find(']') + 2), 200), kJsonRemedy);
  }
  const std::int64_t format = root()["format_version"].integer(1, INT32_MAX);
  if (format > newest_version) {
    refuse(
        "{}: has format_version {}, from a newer opinfer; this one ({}) reads up to {}, so "
        "upgrade it",
        name_, format, version(), newest_version);
  }
}

JsonFile::~JsonFile() = default;

void JsonValue::fail(std::string_view problem) const {
  const std::string path = path_to(*file_->root_, value_).value_or("");
  refuse("{}: {} {}; {}", file_->name_, path.empty() ? "the file" : path.substr(1), problem,
         kJsonRemedy);
}

std::optional<JsonValue> JsonValue::find(const char* key) const {
  if (!value_->is_object()) fail("must be an object");
  const auto found = value_->find(key);
  if (found == value_->end() || found->is_null()) return std::nullopt;
  return JsonValue(*file_, *found);
}

JsonValue JsonValue::operator[](const char* key) const {
  if (!value_->is_object()) fail("must be an object");
  const auto found = value_->find(key);
  if (found == value_->end()) fail(fmt::format("lacks '{}'", key));
  return {*file_, *found};
}

std::vector<JsonValue> JsonValue::items() const {
  if (!value_->is_array()) fail("must be a list");
  std::vector<JsonValue> all;
  all.reserve(value_->size());
  for (const nlohmann::json& item : *value_) all.emplace_back(*file_, item);
  return all;
}

std::vector<JsonValue> JsonValue::items(std::size_t count) const {
  std::vector<JsonValue> all = items();
  if (all.size() != count) fail(fmt::format("has {} items, but must have {}", all.size(), count));
  return all;
}

std::vector<JsonValue> JsonValue::items_of(const char* key) const {
  const auto list = find(key);
  return list ? list->items() : std::vector<JsonValue>();
}

ByName<JsonValue> JsonValue::members() const {
  if (!value_->is_object()) fail("must be an object");
  ByName<JsonValue> all;
  for (auto member = value_->begin(); member != value_->end(); ++member) {
    all.emplace(member.key(), JsonValue(*file_, *member));
  }
  return all;
}

ByName<JsonValue> JsonValue::members_of(const char* key) const {
  const auto object = find(key);
  return object ? object->members() : ByName<JsonValue>();
}

bool JsonValue::is_null() const { return value_->is_null(); }

bool JsonValue::flag() const {
  if (!value_->is_boolean()) fail("must be true or false");
  return value_->get<bool>();
}

const std::string& JsonValue::text() const {
  if (!value_->is_string()) fail("must be text");
  return value_->get_ref<const std::string&>();
}

std::vector<std::string> JsonValue::texts_of(const char* key) const {
  const std::vector<JsonValue> list = items_of(key);
  std::vector<std::string> texts;
  texts.reserve(list.size());
  for (const JsonValue& item : list) texts.push_back(item.text());
  return texts;
}

double JsonValue::finite() const {
  if (!value_->is_number()) fail("must be a number");
  return value_->get<double>();
}

double JsonValue::number() const {
  if (is_null()) return kUnlimited;
  if (value_->is_string() && text() == "-inf") return -kUnlimited;
  if (value_->is_string() && text() == "nan") return std::nan("");
  return finite();
}

std::int64_t JsonValue::integer(std::int64_t low, std::int64_t high) const {
  const double value = finite();
  if (value != std::floor(value) || value < low || value > high) {
    fail(fmt::format("is {}, but must be a whole number from {} to {}", value, low, high));
  }
  return static_cast<std::int64_t>(value);
}

std::uint64_t JsonValue::unsigned_integer() const {
  if (!value_->is_number_unsigned()) fail("must be a whole number, 0 or more");
  return value_->get<std::uint64_t>();
}

std::string text_or_empty(const JsonValue& object, const char* key) {
  return read_optional(object, key, &JsonValue::text).value_or("");
}

int read_count(const JsonValue& value) { return static_cast<int>(value.integer(0, INT32_MAX)); }

std::vector<double> read_numbers(const JsonValue& list) {
  return read_each(list.items(), &JsonValue::number);
}

Range read_range(const JsonValue& value) {
  const std::vector<JsonValue> ends = value.items(2);
  return {ends[0].is_null() ? -kUnlimited : ends[0].number(), ends[1].number()};
}

double read_probability(const JsonValue& value) {
  constexpr double kRounding = 1e-9;
  const double probability = value.finite();
  if (probability < -kRounding || probability > 1 + kRounding) value.fail("must be from 0 to 1");
  return probability;
}

std::string json_text(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string json_number(double value) {
  if (std::isfinite(value)) return number_text(value);
  if (std::isnan(value)) return "\"nan\"";
  return value > 0 ? "null" : "\"-inf\"";
}

std::string json_optional(std::optional<double> value) {
  return value ? json_number(*value) : "null";
}

std::string json_integer(std::int64_t value) { return std::to_string(value); }

std::string json_flag(bool value) { return value ? "true" : "false"; }

std::string json_numbers(const std::vector<double>& values) {
  return json_array(values, json_number);
}

std::string json_range(Range range) {
  return json_numbers({range.low == -kUnlimited ? kUnlimited : range.low, range.high});
}

JsonObject& JsonObject::add(std::string_view key, std::string_view json) {
  if (!members_.empty()) members_ += separator_;
  members_ += json_text(key);
  members_ += ": ";
  members_ += json;
  return *this;
}

}  // namespace opinfer::io
