#include "panel_json.hpp"

#include <algorithm>

#include "variables_json.hpp"

namespace opinfer::io {
namespace {

// Format 2 adds topics and exposure, and format 3 transforms. All change what the states mean.
constexpr int kPanelFormatVersion = 3;

int oldest_format_for(const Panel& panel) {
  int format = panel.topics.empty() ? 1 : 2;
  for (const Trajectory& trajectory : panel.trajectories) {
    if (trajectory.transform != Transform{}) return 3;
    if (!trajectory.exposure.empty()) format = 2;
  }
  return format;
}

std::string json_state(const State& state) {
  return json_array(state, [](double x) { return is_missing(x) ? "null" : json_number(x); });
}

std::string json_states(const std::vector<State>& states) {
  return json_array(states, json_state, ",\n   ");
}

std::string json_exposure(const Exposure& exposure) {
  return json_array(exposure,
                    [](const auto& sources) { return json_array(sources, json_integer); });
}

std::string json_trajectory(const Trajectory& trajectory) {
  JsonObject object;
  object.add("name", json_text(trajectory.name));
  if (!trajectory.condition.empty()) object.add("condition", json_text(trajectory.condition));
  add_transform(object, trajectory.transform);
  object.add("centre", json_number(trajectory.centre))
      .add("scale", json_number(trajectory.scale))
      .add("times", json_array(trajectory.times, json_text))
      .add("states", json_states(trajectory.states));
  if (!trajectory.inputs.empty()) object.add("inputs", json_array(trajectory.inputs, json_states));
  if (!trajectory.traits.empty()) object.add("traits", json_states(trajectory.traits));
  if (!trajectory.exposure.empty()) {
    object.add("exposure", json_array(trajectory.exposure, json_exposure, ",\n   "));
  }
  return object.str();
}

std::vector<State> read_json_states(const std::vector<JsonValue>& rows, int agents) {
  return read_each(rows, [&](const JsonValue& row) {
    return read_each(row.items(agents),
                     [](const JsonValue& x) { return x.is_null() ? kMissing : x.finite(); });
  });
}

Exposure read_json_exposure(const JsonValue& value, int agents) {
  return read_each(value.items(agents), [&](const JsonValue& list) {
    std::vector<int> sources = read_each(list.items(), [&](const JsonValue& source) -> int {
      return source.integer(0, agents - 1);
    });
    if (!std::ranges::is_sorted(sources)) list.fail("must rise");
    return sources;
  });
}

Trajectory read_json_trajectory(const JsonValue& value, const Panel& panel) {
  const int agents = panel.size();
  Trajectory trajectory{.name = value["name"].text(),
                        .times = value.texts_of("times"),
                        .centre = value["centre"].finite(),
                        .scale = value["scale"].finite(),
                        .condition = text_or_empty(value, "condition"),
                        .transform = read_transform(value)};
  if (trajectory.scale <= 0) value["scale"].fail("must be above 0");
  const JsonValue states = value["states"];
  trajectory.states = read_json_states(
      trajectory.times.empty() ? states.items() : states.items(trajectory.times.size()), agents);
  if (trajectory.states.empty()) states.fail("is empty");
  if (const auto inputs = value.find("inputs")) {
    trajectory.inputs = read_each(inputs->items(panel.inputs.size()), [&](const JsonValue& input) {
      return read_json_states(input.items(), agents);
    });
  }
  if (const auto traits = value.find("traits")) {
    trajectory.traits = read_json_states(traits->items(panel.traits.size()), agents);
  }
  trajectory.exposure = read_each(value.items_of("exposure"), [&](const JsonValue& exposure) {
    return read_json_exposure(exposure, agents);
  });
  return trajectory;
}

}  // namespace

std::string panel_json(const Panel& panel) {
  JsonObject file(kMemberPerLine);
  file.add("format_version", json_integer(oldest_format_for(panel)))
      .add("agents", json_array(panel.agents, json_text));
  add_variables(file, {panel.inputs, panel.traits, panel.topics, panel.answers});
  file.add("trajectories", json_array(panel.trajectories, json_trajectory, kItemPerLine));
  return file.str() + "\n";
}

Panel parse_panel_json(const Text& text) {
  const JsonFile file(text, kPanelFormatVersion);
  const Variables variables = read_variables(file.root());
  Panel panel{file.root().texts_of("agents"),
              {},
              variables.inputs,
              variables.traits,
              variables.topics,
              variables.answers};
  // The topics of a discussion stand side by side, so a trajectory's place gives its topic.
  const int topics = std::max<int>(panel.topics.size(), 1);
  const JsonValue list = file.root()["trajectories"];
  for (const JsonValue& value : list.items()) {
    Trajectory trajectory = read_json_trajectory(value, panel);
    trajectory.topic = panel.trajectories.size() % topics;
    trajectory.topic_count = topics;
    if (trajectory.topic > 0 &&
        trajectory.states.size() != panel.trajectories.back().states.size()) {
      value.fail("has other times than the topic before it");
    }
    panel.trajectories.push_back(std::move(trajectory));
  }
  if (panel.trajectories.size() % topics != 0) list.fail("lacks a topic of its last discussion");
  return panel;
}

}  // namespace opinfer::io
