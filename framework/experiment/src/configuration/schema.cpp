#include <cmath>
#include <nlohmann/json.hpp>

#include "opinfer/experiment/setting.hpp"
#include "opinfer/io/csv.hpp"

namespace opinfer {
namespace {

using Schema = nlohmann::ordered_json;

Schema any_of(const Schema& first, const Schema& second) {
  return {{"anyOf", Schema::array({first, second})}};
}

Schema list_of(const Schema& item) { return {{"type", "array"}, {"items", item}}; }

Schema number_schema(const char* type, Range range) {
  Schema schema = {{"type", type}};
  if (std::isfinite(range.low)) schema["minimum"] = range.low;
  if (std::isfinite(range.high)) schema["maximum"] = range.high;
  return schema;
}

Schema scalar_schema(const Setting& setting) {
  Schema text = {{"type", Schema::array({"string", "number"})}};
  switch (setting.type) {
    case Setting::Type::kSwitch:
      return {{"type", "boolean"}};
    case Setting::Type::kInteger:
      return number_schema("integer", setting.range);
    case Setting::Type::kNumber:
      return number_schema("number", setting.range);
    case Setting::Type::kRange:
      return any_of({{"type", "string"}, {"pattern", R"(^[-+0-9.eE]+ *\.\. *[-+0-9.eE]+$)"}},
                    number_schema("number", setting.range));
    case Setting::Type::kGroup:
      return any_of(text, {{"type", "array"}, {"items", text}, {"minItems", 2}});
    case Setting::Type::kEdge:
      return any_of(text, {{"type", "array"}, {"items", text}, {"minItems", 2}, {"maxItems", 3}});
    default:
      break;
  }
  if (setting.choices.empty()) return text;
  // A path may be anything, and the file's own variants add to the strategies.
  const bool is_open = setting.type == Setting::Type::kPath || setting.path == "strategies";
  const Schema choices = {{"enum", setting.choices}};
  return is_open ? any_of(choices, text) : choices;
}

Schema default_of(const Setting& setting) {
  const std::string& text = setting.fallback;
  if (text == setting.unset || setting.type == Setting::Type::kText) return text;
  if (setting.type == Setting::Type::kSwitch) return text == "true";
  const std::optional<double> number = parse_number(text);
  if (!number) return text;
  return setting.type == Setting::Type::kInteger ? Schema(std::llround(*number)) : Schema(*number);
}

Schema setting_schema(const Setting& setting) {
  Schema schema = scalar_schema(setting);
  if (!setting.unset.empty()) schema = any_of(schema, {{"const", setting.unset}});
  if (setting.list) schema = any_of(schema, list_of(schema));
  if (setting.scope == Setting::Scope::kRun) {
    Schema sweep = list_of(schema);
    sweep["minItems"] = 1;
    schema = any_of(schema, sweep);
  }
  schema["description"] = setting.help;
  if (!setting.fallback.empty()) schema["default"] = default_of(setting);
  return schema;
}

Schema section_schema() { return {{"type", "object"}, {"additionalProperties", false}}; }

Schema settings_schema(const std::vector<Setting>& table, bool of_case) {
  Schema root = section_schema();
  for (const Setting& setting : table) {
    if (of_case && setting.scope != Setting::Scope::kRun) continue;
    Schema* section = &root;
    std::string rest = setting.path;
    for (std::size_t dot = rest.find('.'); dot != std::string::npos; dot = rest.find('.')) {
      section = &(*section)["properties"][rest.substr(0, dot)];
      if (section->is_null()) *section = section_schema();
      rest.erase(0, dot + 1);
    }
    Schema& slot =
        rest == "*" ? (*section)["additionalProperties"] : (*section)["properties"][rest];
    slot = setting_schema(setting);
  }
  Schema& sections = root["properties"];
  // `data: FILE` is short for `data: {files: FILE}`.
  sections["data"] = any_of(sections["data"], sections["data"]["properties"]["files"]);
  if (sections.contains("strategy_options")) {
    sections["strategy_options"]["additionalProperties"] = {{"type", "object"}};  // Of variants.
  }
  return root;
}

}  // namespace

std::string experiment_schema(const Registry& registry) {
  const std::vector<Setting> table = settings(registry);
  Schema schema = {{"$schema", "http://json-schema.org/draft-07/schema#"},
                   {"title", "opinfer experiment"}};
  schema.update(settings_schema(table, false));
  schema["properties"]["cases"] = {
      {"description", "Named variations, each with the settings that differ from the top level"},
      {"type", "object"},
      {"additionalProperties", settings_schema(table, true)}};
  return schema.dump(2, ' ', true, Schema::error_handler_t::replace);
}

}  // namespace opinfer
