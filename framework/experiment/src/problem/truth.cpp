#include <fmt/format.h>

#include <algorithm>

#include "graph_inputs.hpp"
#include "opinfer/core/error.hpp"

namespace opinfer::detail {
namespace {

Range range_of_first_opinions(const Panel& panel) {
  Range range{kUnlimited, -kUnlimited};
  for (const Trajectory& trajectory : panel.trajectories) {
    for (const double opinion : trajectory.anchors()) {
      if (is_missing(opinion)) continue;
      range = {std::min(range.low, opinion), std::max(range.high, opinion)};
    }
  }
  return range;
}

// For each node of a file, the agent that it stands for.
std::vector<int> agents_of_nodes(const std::vector<std::string>& nodes,
                                 const std::vector<std::string>& agents, const std::string& file) {
  // A ring through all nodes comes back from align_network with each under its agent's number.
  Network ring{.names = nodes};
  for (int k = 0; k < nodes.size(); ++k) ring.edges.push_back({k, (k + 1) % ring.size(), 1, k});
  std::vector<int> index(nodes.size());
  for (const Edge& edge : align_network(ring, agents, file).edges) {
    index[static_cast<int>(edge.weight.value_or(0))] = edge.source;
  }
  return index;
}

Truth truth_from_graph(const NetworkData& data, const std::vector<std::string>& agents,
                       const std::string& file) {
  Truth truth{.network = align_network(data.network, agents, file)};
  if (data.rules.empty()) return truth;
  const std::vector<int> index = agents_of_nodes(data.network.names, agents, file);
  truth.rules.resize(agents.size());
  for (int node = 0; node < index.size(); ++node) truth.rules[index[node]] = data.rules[node];
  return truth;
}

Model renumbered(const Model& model, const std::vector<int>& index,
                 const std::vector<std::string>& agents) {
  Model result{agents, std::vector<AgentModel>(agents.size()), model.disturbances, model.schedule};
  for (int node = 0; node < model.size(); ++node) {
    AgentModel& agent = result.agents[index[node]] = model.agents[node];
    for (Neighbour& neighbour : agent.neighbours) neighbour.agent = index[neighbour.agent];
    std::ranges::sort(agent.neighbours, {}, &Neighbour::agent);
    for (int k = 0; k < model.disturbances.size(); ++k) {
      result.disturbances[k].coefficients[index[node]] = model.disturbances[k].coefficients[node];
    }
  }
  return result;
}

}  // namespace

Truth read_truth(const Configuration& configuration, const Registry& registry, Problem& problem) {
  std::filesystem::path file = configuration.truth;
  const std::vector<std::string>& agents = problem.data.panel.agents;
  if (std::filesystem::is_directory(file)) file /= "model.json";
  if (file.extension() != ".json") {
    return truth_from_graph(read_graph_file(file, "Truth", configuration, problem), agents, file);
  }

  const StoredModel stored = load_model(file);
  const Model& model = stored.estimate.model;
  NetworkData graph{.network = network_of(model)};
  for (const AgentModel& agent : model.agents) graph.rules.push_back(agent.rule);
  remove_nodes(graph, problem.data.silent_agents);
  // Parameters and predictions compare only for the same group, in the same units.
  const bool comparable =
      model.size() == agents.size() && stored.variables.scale == problem.data.scale &&
      (stored.scaling == Scaling::kRobust) == (configuration.table.scale == Scaling::kRobust);
  problem.notes.push_back(fmt::format(
      "Truth from {}: a model of {} agents{}", file.string(), model.size(),
      comparable ? "" : "; its group or units differ, so only edges and rules are scored"));
  if (!comparable) return truth_from_graph(graph, agents, file);
  return truth_of(renumbered(model, agents_of_nodes(model.names, agents, file), agents),
                  registry.rules_of(model, stored.rule_options),
                  range_of_first_opinions(problem.data.panel));
}

}  // namespace opinfer::detail
