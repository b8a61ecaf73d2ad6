#include "variables_json.hpp"

#include <algorithm>

namespace opinfer {

std::string Variables::input_name(int input) const {
  return input < inputs.size() ? inputs[input] : "input " + std::to_string(input + 1);
}

Variables variables_of(const Panel& panel) {
  std::vector<double> scales(panel.trajectories.size());
  std::ranges::transform(panel.trajectories, scales.begin(), &Trajectory::scale);
  std::ranges::sort(scales);
  Variables variables{panel.inputs, panel.traits, panel.topics, panel.answers};
  if (scales.empty()) return variables;
  variables.opinion_unit = scales[scales.size() / 2];
  variables.scale.transform = panel.trajectories.front().transform;
  return variables;
}

namespace io {

std::string json_answers(const AnswerScale& answers) {
  return JsonObject()
      .add("levels", json_numbers(answers.levels))
      .add("labels", json_array(answers.labels, json_text))
      .add("ordered", json_flag(answers.ordered))
      .str();
}

AnswerScale read_answers(const JsonValue& value) {
  AnswerScale answers{read_each(value.items_of("levels"), &JsonValue::finite),
                      value.texts_of("labels"),
                      read_optional(value, "ordered", &JsonValue::flag).value_or(true)};
  if (std::ranges::adjacent_find(answers.levels, std::greater_equal()) != answers.levels.end()) {
    value["levels"].fail("must rise");
  }
  if (!answers.labels.empty()) value["labels"].items(answers.levels.size());
  return answers;
}

void add_transform(JsonObject& object, const Transform& transform) {
  if (transform.kind == Transform::Kind::kIdentity) return;
  const bool is_log = transform.kind == Transform::Kind::kLog;
  JsonObject json;
  json.add("kind", json_text(is_log ? "log" : "logit"));
  json.add("low", json_number(transform.bounds.low));
  if (!is_log) json.add("high", json_number(transform.bounds.high));
  object.add("transform", json.str());
}

Transform read_transform(const JsonValue& object) {
  const std::optional<JsonValue> found = object.find("transform");
  if (!found) return {};
  const JsonValue& value = *found;
  if (value["kind"].text() == "log") return {Transform::Kind::kLog, {value["low"].finite()}};
  if (value["kind"].text() != "logit") value["kind"].fail("must be log or logit");
  const Range bounds{value["low"].finite(), value["high"].finite()};
  if (bounds.high <= bounds.low) value["high"].fail("must lie above 'low'");
  return {Transform::Kind::kLogit, bounds};
}

void add_variables(JsonObject& file, const Variables& variables) {
  const auto add_names = [&](const char* key, const std::vector<std::string>& names) {
    if (!names.empty()) file.add(key, json_array(names, json_text));
  };
  add_names("inputs", variables.inputs);
  add_names("traits", variables.traits);
  add_names("topics", variables.topics);
  if (variables.answers != AnswerScale{}) file.add("answers", json_answers(variables.answers));
  if (variables.opinion_unit != 1) file.add("opinion_unit", json_number(variables.opinion_unit));
  add_transform(file, variables.scale.transform);
  if (variables.scale.by_trajectory) file.add("units_by_trajectory", json_flag(true));
}

Variables read_variables(const JsonValue& file) {
  Variables variables{file.texts_of("inputs"), file.texts_of("traits"), file.texts_of("topics"),
                      read_optional(file, "answers", read_answers).value_or(AnswerScale{}),
                      read_optional(file, "opinion_unit", &JsonValue::finite).value_or(1)};
  if (variables.opinion_unit <= 0) file["opinion_unit"].fail("must be above 0");
  variables.scale = {read_transform(file),
                     read_optional(file, "units_by_trajectory", &JsonValue::flag).value_or(false)};
  return variables;
}

}  // namespace io
}  // namespace opinfer
