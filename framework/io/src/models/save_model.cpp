#include "diagnostics_json.hpp"
#include "findings_json.hpp"
#include "json.hpp"
#include "opinfer/core/network.hpp"
#include "opinfer/core/version.hpp"
#include "opinfer/io/output.hpp"
#include "opinfer/io/stored_model.hpp"
#include "variables_json.hpp"

namespace opinfer {
namespace io {
namespace {

std::string json_settings(const Settings& settings) { return json_map(settings, json_text); }

void add_rule(JsonObject& object, const AgentModel& agent) {
  object.add("rule", json_text(agent.rule))
      .add("self_weight", json_optional(agent.self_weight))
      .add("parameters", json_map(agent.parameters, json_number));
  if (!agent.arrays.empty()) object.add("arrays", json_map(agent.arrays, json_numbers));
}

std::string json_agents(const Estimate& estimate) {
  std::size_t index = 0;
  const auto write = [&](const AgentModel& agent) {
    JsonObject object;
    object.add("name", json_text(estimate.model.names.at(index)));
    add_rule(object, agent);
    if (!estimate.agents.empty()) {
      const AgentBelief& belief = estimate.agents.at(index);
      object.add("rule_probabilities", json_map(belief.rule_probabilities, json_number))
          .add("parameter_intervals", json_map(belief.parameters, json_range))
          .add("noise", json_optional(belief.noise));
    }
    ++index;
    return object.str();
  };
  return json_array(estimate.model.agents, write, kItemPerLine);
}

JsonObject json_pair(const Model& model, int source, int target) {
  JsonObject object;
  object.add("source", json_text(model.names.at(source)))
      .add("target", json_text(model.names.at(target)));
  return object;
}

std::string json_edges(const Model& model) {
  const auto write = [&](const Edge& edge) {
    return json_pair(model, edge.source, edge.target)
        .add("sign", json_integer(edge.sign))
        .add("weight", json_optional(edge.weight))
        .str();
  };
  return json_array(network_of(model).edges, write, kItemPerLine);
}

std::string json_edge_beliefs(const std::vector<EdgeBelief>& edges, const Model& model) {
  const auto write = [&](const EdgeBelief& edge) {
    JsonObject object = json_pair(model, edge.source, edge.target);
    object.add("probability", json_number(edge.probability));
    if (edge.weight) object.add("weight_interval", json_range(*edge.weight));
    if (const auto error = edge.monte_carlo_error) {
      object.add("monte_carlo_error", json_number(*error));
    }
    return object.str();
  };
  return json_array(edges, write, kItemPerLine);
}

// Samples are most of a file, so neighbours go by index, and an agent as in the model is null.
std::string json_sample(const Model& sample, const Model& model) {
  const auto write_neighbour = [](const Neighbour& neighbour) {
    return json_numbers(
        {1.0 * neighbour.agent, 1.0 * neighbour.sign, neighbour.weight.value_or(kUnlimited)});
  };
  std::size_t index = 0;
  return json_array(sample.agents, [&](const AgentModel& agent) -> std::string {
    if (agent == model.agents.at(index++)) return "null";
    JsonObject object(",");
    add_rule(object, agent);
    return object.add("neighbours", json_array(agent.neighbours, write_neighbour)).str();
  });
}

std::string json_trace(const Trace& trace) {
  const auto write = [](const auto& iteration) { return json_array(iteration, json_numbers); };
  return JsonObject()
      .add("name", json_text(trace.name))
      .add("rules", json_array(trace.rules, json_text))
      .add("values", json_array(trace.values, write, ",\n   "))
      .str();
}

std::string json_warnings(const Estimate& estimate) {
  const auto name = [&](int agent) { return json_text(estimate.model.names.at(agent)); };
  const auto write = [&](const Warning& warning) {
    return JsonObject()
        .add("code", json_text(warning.code))
        .add("message", json_text(warning.message))
        .add("agents", json_array(warning.agents, name))
        .str();
  };
  return json_array(estimate.warnings, write, kItemPerLine);
}

std::string json_summary(const ReadSummary& data) {
  const auto write_gap = [](const Gap& gap) {
    return JsonObject()
        .add("trajectory", json_text(gap.trajectory))
        .add("first", json_text(gap.first))
        .add("last", json_text(gap.last))
        .add("steps", json_integer(gap.steps))
        .str();
  };
  return JsonObject()
      .add("files", json_array(data.files, json_text))
      .add("layout", json_text(data.layout))
      .add("encoding", json_text(data.encoding))
      .add("delimiter", json_text(data.delimiter))
      .add("agents", json_integer(data.agents))
      .add("steps", json_integer(data.steps))
      .add("trajectories", json_integer(data.trajectories))
      .add("missing_cells", json_integer(data.missing_cells))
      .add("gaps", json_array(data.gaps, write_gap))
      .str();
}

std::string json_held_out(const HeldOutForecast& forecast) {
  JsonObject object;
  object.add("transitions", json_integer(forecast.transitions))
      .add("measure", json_text(forecast.accuracy ? "log_loss" : "rmse"))
      .add("model", json_number(forecast.model))
      .add("nobody_moves", json_number(forecast.nobody_moves))
      .add("towards_mean", json_number(forecast.towards_mean));
  if (const auto& baseline = forecast.no_network) {
    object.add("no_network", json_number(baseline->error));
    if (baseline->gain) object.add("gain_interval", json_range(*baseline->gain));
  }
  if (const auto& accuracy = forecast.accuracy) {
    object.add("accuracy", JsonObject()
                               .add("model", json_number(accuracy->model))
                               .add("nobody_moves", json_number(accuracy->nobody_moves))
                               .str());
  }
  return object.str();
}

// The scale that was used, where it was left to the data.
Scaling scaling_used(const StoredModel& stored) {
  if (stored.scaling != Scaling::kAuto) return stored.scaling;
  const Transform::Kind kind = stored.variables.scale.transform.kind;
  if (kind == Transform::Kind::kIdentity) return Scaling::kNone;
  return kind == Transform::Kind::kLog ? Scaling::kLog : Scaling::kLogit;
}

// A reader of format 1 would skip the disturbances and the schedule, and one of format 2 the scale,
// and so run another model. Any other file stays open to them.
int oldest_format_for(const StoredModel& stored) {
  if (stored.variables.scale != Scale{}) return 3;
  const Model& model = stored.estimate.model;
  return model.disturbances.empty() && model.schedule == Schedule::kTogether ? 1 : 2;
}

void add_provenance(JsonObject& file, const StoredModel& stored) {
  const std::string_view release = stored.opinfer_version;
  file.add("opinfer_version", json_text(release.empty() ? version() : release))
      .add("strategy", json_text(stored.strategy))
      .add("strategy_options", json_settings(stored.strategy_options))
      .add("rules", json_array(stored.rules, json_text))
      .add("rule_options", json_map(stored.rule_options, json_settings))
      .add("seed", std::to_string(stored.seed))
      .add("directed", json_flag(stored.directed))
      .add("undirected", json_flag(stored.undirected))
      .add("scale", json_text(scaling_name(scaling_used(stored))));
  if (stored.scaling == Scaling::kAuto) file.add("scale_found", json_flag(true));
  add_variables(file, stored.variables);
  if (stored.data) file.add("data", json_summary(*stored.data));
  if (stored.held_out) file.add("held_out", json_held_out(*stored.held_out));
  if (!stored.scores.empty()) file.add("scores", json_map(stored.scores, json_number));
}

void add_estimate(JsonObject& file, const Estimate& estimate) {
  const Model& model = estimate.model;
  file.add("finished", json_flag(estimate.finished)).add("warnings", json_warnings(estimate));
  if (estimate.noise) {
    file.add("noise", JsonObject()
                          .add("process", json_number(estimate.noise->process))
                          .add("observation", json_number(estimate.noise->observation))
                          .str());
  }
  if (model.schedule != Schedule::kTogether) {
    file.add("schedule", json_text(schedule_name(model.schedule)));
  }
  file.add("agents", json_agents(estimate)).add("edges", json_edges(model));
  if (estimate.edges) file.add("edge_probabilities", json_edge_beliefs(*estimate.edges, model));
  if (estimate.edges || estimate.unlisted_probability > 0) {
    file.add("unlisted_probability", json_number(estimate.unlisted_probability));
  }
  const auto write_sample = [&](const Model& sample) { return json_sample(sample, model); };
  file.add("samples", json_array(estimate.samples, write_sample, kItemPerLine))
      .add("traces", json_array(estimate.traces, json_trace, kItemPerLine));
}

}  // namespace
}  // namespace io

std::string model_json(const StoredModel& stored) {
  io::JsonObject file(io::kMemberPerLine);
  file.add("format_version", io::json_integer(io::oldest_format_for(stored)));
  io::add_provenance(file, stored);
  io::add_diagnostics(file, stored);
  io::add_findings(file, stored);
  io::add_estimate(file, stored.estimate);
  io::add_disturbance_terms(file, stored);
  io::add_draws(file, stored.estimate);
  return file.str() + "\n";
}

void save_model(const std::filesystem::path& path, const StoredModel& stored) {
  write_file(path, model_json(stored));
}

}  // namespace opinfer
