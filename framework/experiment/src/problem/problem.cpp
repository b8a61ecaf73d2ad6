#include "opinfer/experiment/problem.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "graph_inputs.hpp"
#include "opinfer/plugin/suitability.hpp"

namespace opinfer {
namespace {

// What a learner could know of a group with hidden agents: the others, and the edges among them.
void leave_out_hidden(const Instance& instance, Problem& problem) {
  const auto is_hidden = [&](int agent) {
    return std::ranges::binary_search(instance.hidden, agent);
  };
  const auto keep_recorded = [&](auto& by_agent) {
    std::remove_reference_t<decltype(by_agent)> kept;
    for (int i = 0; i < by_agent.size(); ++i) {
      if (!is_hidden(i)) kept.push_back(by_agent[i]);
    }
    by_agent = std::move(kept);
  };
  Panel& panel = problem.data.panel;
  keep_recorded(panel.agents);
  for (Trajectory& trajectory : panel.trajectories) {
    std::ranges::for_each(trajectory.states, keep_recorded);
    std::ranges::for_each(trajectory.traits, keep_recorded);
    for (std::vector<State>& input : trajectory.inputs) std::ranges::for_each(input, keep_recorded);
  }
  NetworkData graph{.network = network_of(instance.model)};
  for (const AgentModel& agent : instance.model.agents) graph.rules.push_back(agent.rule);
  for (const int agent : instance.hidden) {
    problem.data.silent_agents.push_back(instance.model.names[agent]);
  }
  remove_nodes(graph, problem.data.silent_agents);
  problem.truth = {std::move(graph.network), std::move(graph.rules)};
}

void generate_problem(const Configuration& configuration, const Registry& registry,
                      Problem& problem) {
  GeneratorOptions options = configuration.generate;
  if (!options.network && std::ranges::count(graph_families(), options.graph) == 0) {
    options.network =
        detail::read_graph_file(options.graph, "Graph", configuration, problem).network;
  }
  const RuleSet rules = population_rules(configuration, registry);
  Instance instance = generate_instance(options, rules, configuration.seed);
  problem.truth = truth_of(instance.model, rules, options.initial);
  if (!instance.hidden.empty()) problem.whole = instance;
  problem.data.panel = std::move(instance.panel);
  if (problem.whole) leave_out_hidden(*problem.whole, problem);
  problem.data.summary = summarise(problem.data.panel);
}

void add_what_is_known(const Configuration& configuration, const Registry& registry,
                       Problem& problem) {
  problem.knowledge = detail::read_knowledge(configuration, problem);
  if (!configuration.truth.empty()) {
    problem.truth = detail::read_truth(configuration, registry, problem);
  }
  if (problem.truth) problem.truth->dimensions = dimensions_of(problem.data.panel);
}

}  // namespace

RuleSet population_rules(const Configuration& configuration, const Registry& registry) {
  std::vector<std::string> names;
  for (const auto& [name, share] : configuration.generate.shares) names.push_back(name);
  return registry.candidates(names.empty() ? configuration.rules : names,
                             configuration.rule_options);
}

Configuration with_default_scale(Configuration configuration, const Registry& registry,
                                 const std::string& strategy) {
  if (configuration.table.scale != Scaling::kDefault) return configuration;
  const auto is_default_rule = [&](const std::string& name) {
    return registry.rule_info(name).default_candidate;
  };
  // Generated opinions are on the scale of the rules that made them.
  const bool finds_scale = !configuration.files.empty() &&
                           load_strategy(configuration, registry, strategy).info.is_default &&
                           std::ranges::all_of(configuration.rules, is_default_rule);
  configuration.table.scale = finds_scale ? Scaling::kAuto : Scaling::kNone;
  return configuration;
}

void check_learnable_by(const StrategyInfo& strategy, const PanelData& data) {
  if (strategy.is_default) return;
  const std::string lack = lack_of_successive_answers(data.panel);
  if (lack.empty()) return;
  const std::vector<std::string>& files = data.summary.files;
  throw InputError(fmt::format(
      "{}the strategy '{}' needs answers at successive times, but {}, or else use the default "
      "strategy, which learns across gaps",
      files.empty() ? "" : files[0] + ": ", strategy.name, lack));
}

Problem make_problem(const Configuration& configuration, const Registry& registry) {
  if (!configuration.files.empty()) {
    return make_problem(read_panel(configuration.files, configuration.table), configuration,
                        registry);
  }
  Problem problem;
  generate_problem(configuration, registry, problem);
  add_what_is_known(configuration, registry, problem);
  return problem;
}

Problem make_problem(PanelData data, const Configuration& configuration, const Registry& registry) {
  Problem problem{.data = std::move(data)};
  problem.notes = describe_extras(problem.data.panel);
  add_what_is_known(configuration, registry, problem);
  return problem;
}

LoadedStrategy load_strategy(const Configuration& configuration, const Registry& registry,
                             const std::string& name) {
  const auto variant = configuration.variants.find(name);
  const bool is_variant = variant != configuration.variants.end();
  const std::string& strategy = registry.strategy_info(is_variant ? variant->second : name).name;
  const auto options = configuration.strategy_options.find(is_variant ? name : strategy);
  return registry.strategy(
      strategy, options == configuration.strategy_options.end() ? Settings{} : options->second);
}

}  // namespace opinfer
