#include "model/panel_json.hpp"

#include "model/json.hpp"

namespace opinfer::io {
namespace {

constexpr int kPanelFormatVersion = 1;

std::string json_state(const State& state) {
  return json_array(state, [](double x) { return is_missing(x) ? "null" : json_number(x); });
}

std::string json_trajectory(const Trajectory& trajectory) {
  return JsonObject()
      .add("name", json_text(trajectory.name))
      .add("centre", json_number(trajectory.centre))
      .add("scale", json_number(trajectory.scale))
      .add("times", json_array(trajectory.times, json_text))
      .add("states", json_array(trajectory.states, json_state, ",\n   "))
      .str();
}

Trajectory read_json_trajectory(const JsonValue& value, int agents) {
  Trajectory trajectory{.name = value["name"].text(),
                        .times = value.texts_of("times"),
                        .centre = value["centre"].finite(),
                        .scale = value["scale"].finite()};
  if (trajectory.scale <= 0) value["scale"].fail("must be above 0");
  const JsonValue states = value["states"];
  for (const JsonValue& row :
       trajectory.times.empty() ? states.items() : states.items(trajectory.times.size())) {
    State& state = trajectory.states.emplace_back();
    for (const JsonValue& x : row.items(agents))
      state.push_back(x.is_null() ? kMissing : x.finite());
  }
  if (trajectory.states.empty()) states.fail("is empty");
  return trajectory;
}

}  // namespace

std::string panel_json(const Panel& panel) {
  JsonObject file(kMemberPerLine);
  file.add("format_version", std::to_string(kPanelFormatVersion))
      .add("agents", json_array(panel.agents, json_text))
      .add("trajectories", json_array(panel.trajectories, json_trajectory, kItemPerLine));
  return file.str() + "\n";
}

Panel parse_panel_json(const Text& text) {
  const JsonFile file(text, kPanelFormatVersion);
  Panel panel{.agents = file.root().texts_of("agents")};
  for (const JsonValue& trajectory : file.root()["trajectories"].items()) {
    panel.trajectories.push_back(read_json_trajectory(trajectory, panel.size()));
  }
  return panel;
}

}  // namespace opinfer::io
