#include <algorithm>
#include <array>
#include <climits>

#include "json.hpp"
#include "opinfer/io/stored_study.hpp"
#include "text/strings.hpp"

namespace opinfer {
namespace io::study_file {
namespace {

constexpr std::array<std::string_view, 4> kMethodNames{"none", "mixed_groups", "first_answers",
                                                       "group_verdicts"};

std::string flag_json(bool value) { return value ? "true" : "false"; }

std::string measure_json(const std::optional<Measure>& measure) {
  if (!measure) return "null";
  const std::optional<Range>& interval = measure->interval;
  return JsonObject()
      .add("estimate", json_number(measure->estimate))
      .add("low", interval ? json_number(interval->low) : "null")
      .add("high", interval ? json_number(interval->high) : "null")
      .add("p_value", json_optional(measure->p_value))
      .str();
}

JsonObject& add_measures(JsonObject& object, const Measures& measures) {
  return object.add("weight_on_others", measure_json(measures.weight_on_others))
      .add("pull_to_mean", measure_json(measures.pull_to_mean))
      .add("modelled_weight", measure_json(measures.modelled_weight))
      .add("rule_shares", json_map(measures.rule_shares, measure_json));
}

std::string condition_json(const ConditionResult& condition) {
  const ConditionVerdict& influence = condition.influence;
  JsonObject object(",\n   ");
  object.add("name", json_text(condition.name))
      .add("groups", std::to_string(condition.groups))
      .add("agents", std::to_string(condition.agents))
      .add("influence",
           JsonObject()
               .add("p_value", json_optional(influence.p_value))
               .add("method", json_text(kMethodNames[static_cast<int>(influence.method)]))
               .add("resamples", std::to_string(influence.resamples))
               .add("may_be_source", flag_json(influence.may_be_source))
               .add("verdict", json_text(verdict(influence)))
               .str());
  return add_measures(object, condition.measures)
      .add("spread", json_array(condition.spread, json_number))
      .add("mixed_spread", json_array(condition.mixed_spread, json_number))
      .str();
}

std::string difference_json(const ConditionDifference& difference) {
  JsonObject object(",\n   ");
  object.add("first", json_text(difference.first)).add("second", json_text(difference.second));
  return add_measures(object, difference.measures).str();
}

std::string group_json(const GroupResult& group) {
  return JsonObject()
      .add("name", json_text(group.name))
      .add("condition", json_text(group.condition))
      .add("folder", json_text(group.folder))
      .add("agents", std::to_string(group.agents))
      .add("trajectories", std::to_string(group.trajectories))
      .add("edges", std::to_string(group.edges))
      .add("sure_edges", std::to_string(group.sure_edges))
      .add("pull_to_mean", json_optional(group.pull_to_mean))
      .add("modelled_weight", json_optional(group.modelled_weight))
      .add("p_value", json_optional(group.p_value))
      .str();
}

std::string unusable_json(const UnusableGroup& group) {
  return JsonObject()
      .add("name", json_text(group.name))
      .add("reason", json_text(group.reason))
      .str();
}

std::string note_json(const Warning& warning) {
  return JsonObject()
      .add("code", json_text(warning.code))
      .add("message", json_text(warning.message))
      .str();
}

int count_at(const JsonValue& object, const char* key) {
  return static_cast<int>(object[key].integer(0, INT_MAX));
}

std::optional<double> number_at(const JsonValue& object, const char* key) {
  const auto value = object.find(key);
  return value ? std::optional(value->finite()) : std::nullopt;
}

std::vector<double> series_at(const JsonValue& object, const char* key) {
  std::vector<double> values;
  for (const JsonValue& item : object.items_of(key)) values.push_back(item.number());
  return values;
}

Measure read_measure(const JsonValue& json) {
  Measure measure{.estimate = json["estimate"].finite(), .p_value = number_at(json, "p_value")};
  if (json.find("low")) measure.interval = Range{json["low"].finite(), json["high"].finite()};
  return measure;
}

Measures read_measures(const JsonValue& json) {
  const auto measure_at = [&](const char* key) {
    const auto value = json.find(key);
    return value ? std::optional(read_measure(*value)) : std::nullopt;
  };
  Measures measures{measure_at("weight_on_others"), measure_at("pull_to_mean"),
                    measure_at("modelled_weight")};
  for (const auto& [rule, share] : json.members_of("rule_shares")) {
    measures.rule_shares[rule] = read_measure(share);
  }
  return measures;
}

ConditionResult read_condition(const JsonValue& json) {
  const JsonValue influence = json["influence"];
  const auto* const method = std::ranges::find(kMethodNames, influence["method"].text());
  if (method == kMethodNames.end()) influence["method"].fail("is no known method");
  return {json["name"].text(),
          count_at(json, "groups"),
          count_at(json, "agents"),
          {number_at(influence, "p_value"),
           static_cast<ConditionVerdict::Method>(method - kMethodNames.begin()),
           count_at(influence, "resamples"), influence["may_be_source"].flag()},
          read_measures(json),
          series_at(json, "spread"),
          series_at(json, "mixed_spread")};
}

GroupResult read_group(const JsonValue& json) {
  // Files in that folder are replaced, and the report links to it.
  std::vector<GroupResult> renamed{{.name = json["folder"].text()}};
  name_group_folders(renamed);
  if (renamed[0].folder != renamed[0].name) json["folder"].fail("must be a plain name");
  return {json["name"].text(),
          json["condition"].text(),
          json["folder"].text(),
          count_at(json, "agents"),
          count_at(json, "trajectories"),
          count_at(json, "edges"),
          count_at(json, "sure_edges"),
          number_at(json, "pull_to_mean"),
          number_at(json, "modelled_weight"),
          number_at(json, "p_value")};
}

}  // namespace
}  // namespace io::study_file

std::string verdict(const ConditionVerdict& influence) {
  if (!influence.p_value) return "Whether people influenced each other was not tested.";
  constexpr std::array<std::string_view, 4> kHow{"", ", against mixed groups",
                                                 ", from the groups' first answers",
                                                 ", from the groups' own verdicts"};
  const std::string test =
      fmt::format("(p = {:.2g}{})", *influence.p_value, kHow[static_cast<int>(influence.method)]);
  if (!influence.found()) return fmt::format("No influence was found {}.", test);
  return fmt::format(
      "People influenced each other {}{}.", test,
      influence.may_be_source ? ", unless each group met an outside cause of its own" : "");
}

std::string study_json(const StoredStudy& stored) {
  using namespace io::study_file;
  using io::json_array, io::json_text, io::kItemPerLine;
  return io::JsonObject(io::kMemberPerLine)
             .add("format_version", std::to_string(kStudyFormatVersion))
             .add("opinfer_version", json_text(stored.opinfer_version))
             .add("files", json_array(stored.files, json_text))
             .add("strategy", json_text(stored.strategy))
             .add("rules", json_array(stored.rules, json_text))
             .add("seed", std::to_string(stored.seed))
             .add("finished", flag_json(stored.finished))
             .add("pooled", flag_json(stored.pooled))
             .add("weight_across_groups", flag_json(stored.weight_across_groups))
             .add("conditions", json_array(stored.conditions, condition_json, kItemPerLine))
             .add("differences", json_array(stored.differences, difference_json, kItemPerLine))
             .add("groups", json_array(stored.groups, group_json, kItemPerLine))
             .add("unusable", json_array(stored.unusable, unusable_json, kItemPerLine))
             .add("warnings", json_array(stored.warnings, note_json, kItemPerLine))
             .str() +
         "\n";
}

StoredStudy parse_study_json(const Text& text) {
  using namespace io::study_file;
  const io::JsonFile file(text, kStudyFormatVersion);
  const io::JsonValue root = file.root();
  StoredStudy stored{.weight_across_groups = root["weight_across_groups"].flag(),
                     .pooled = root["pooled"].flag(),
                     .finished = root["finished"].flag(),
                     .files = root.texts_of("files"),
                     .strategy = root["strategy"].text(),
                     .rules = root.texts_of("rules"),
                     .seed = root["seed"].unsigned_integer(),
                     .opinfer_version = root["opinfer_version"].text()};
  for (const auto& item : root["conditions"].items()) {
    stored.conditions.push_back(read_condition(item));
  }
  for (const auto& item : root.items_of("differences")) {
    stored.differences.push_back(
        {item["first"].text(), item["second"].text(), read_measures(item)});
  }
  for (const auto& item : root["groups"].items()) stored.groups.push_back(read_group(item));
  for (const auto& item : root.items_of("unusable")) {
    stored.unusable.push_back({item["name"].text(), item["reason"].text()});
  }
  for (const auto& item : root.items_of("warnings")) {
    stored.warnings.push_back({item["code"].text(), item["message"].text()});
  }
  if (stored.conditions.empty() || stored.groups.empty()) root.fail("has no condition or no group");
  return stored;
}

}  // namespace opinfer
