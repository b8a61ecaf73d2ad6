#include "model_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "console.hpp"
#include "help.hpp"

namespace opinfer::cli {
namespace {

constexpr std::size_t kLongestName = 24;

void append_item(std::string& list, std::string_view item, std::string_view separator = ", ") {
  list.append(list.empty() ? "" : separator).append(item);
}

std::string parameters_text(const AgentModel& agent) {
  constexpr std::size_t kMostShown = 2;
  if (agent.parameters.size() > kMostShown) return counted(agent.parameters.size(), "parameter");
  std::string text;
  for (const auto& [name, value] : agent.parameters) {
    append_item(text,
                std::isinf(value) ? name + " unlimited" : fmt::format("{} {:.3g}", name, value));
  }
  return text;
}

std::string neighbours_text(const AgentModel& agent, const std::vector<std::string>& names) {
  constexpr std::size_t kWidth = 32;
  std::string text;
  for (std::size_t k = 0; k < agent.neighbours.size(); ++k) {
    const std::size_t left = agent.neighbours.size() - k;
    if (text.size() > kWidth && left > 1) return fmt::format("{} and {} more", text, left);
    const Neighbour& neighbour = agent.neighbours[k];
    append_item(text, printable(names[neighbour.agent], kLongestName));
    if (neighbour.sign < 0) text += "(-)";
  }
  return text.empty() ? "nobody" : text;
}

std::string rule_text(const Estimate& estimate, int i, const std::optional<Truth>& truth) {
  std::string text = estimate.model.agents[i].rule;
  const bool is_wrong =
      truth && !truth->rules.empty() && !truth->rules[i].empty() && truth->rules[i] != text;
  if (!estimate.agents.empty()) {
    const ByName<double>& probabilities = estimate.agents[i].rule_probabilities;
    if (probabilities.contains(text)) text += fmt::format(" {:.0f}%", 100 * probabilities.at(text));
  }
  return is_wrong ? fmt::format("{} [truly {}]", text, truth->rules[i]) : text;
}

void say_agents(const Estimate& estimate, const std::optional<Truth>& truth) {
  constexpr int kMostListed = 24;
  constexpr int kSample = 10;
  const Model& model = estimate.model;
  const int listed = model.size() <= kMostListed ? model.size() : kSample;
  std::vector<std::vector<std::string>> rows = {{"agent", "rule", "parameters", "influenced by"}};
  for (int i = 0; i < listed; ++i) {
    rows.push_back({printable(model.names[i], kLongestName), rule_text(estimate, i, truth),
                    parameters_text(model.agents[i]),
                    neighbours_text(model.agents[i], model.names)});
  }
  say();
  say_table(rows);
  if (listed < model.size()) say(fmt::format("  and {} more in agents.csv", model.size() - listed));
  say();
}

void say_held_out(const HeldOutForecast& forecast) {
  say(
      wrapped(fmt::format("Held-out forecast error (RMSE): model {:.3g}, nobody moves {:.3g}, "
                          "everybody moves towards the mean {:.3g}.",
                          forecast.model, forecast.nobody_moves, forecast.towards_mean)));
  say(forecast.beats_baselines() ? "The model beats both baselines."
                                 : "The model does not beat both baselines.");
}

void say_scores(const ByName<double>& scores) {
  std::string text;
  for (const auto& [name, label] : {std::pair{metric::kF1, "edge F1"},
                                    {metric::kTpr, "TPR"},
                                    {metric::kFpr, "FPR"},
                                    {metric::kAuc, "AUC"},
                                    {metric::kSignAccuracy, "sign accuracy"},
                                    {metric::kRuleAccuracy, "rule accuracy"},
                                    {metric::kParameterError, "parameter error"},
                                    {metric::kPredictionRmse, "prediction RMSE"}}) {
    const auto found = scores.find(name);
    if (found != scores.end()) append_item(text, fmt::format("{} {:.3g}", label, found->second));
  }
  if (!text.empty()) say(wrapped(fmt::format("Against the truth: {}.", text)));
}

}  // namespace

std::string describe_model(const Model& model) {
  const std::vector<Edge> edges = network_of(model).edges;
  const auto negative = std::ranges::count(edges, -1, &Edge::sign);
  ByName<int> followers;
  for (const AgentModel& agent : model.agents) ++followers[agent.rule];
  std::string rules;
  for (const auto& [rule, count] : followers) append_item(rules, fmt::format("{} {}", count, rule));
  return fmt::format("{} ({} negative), counting each direction; {}", counted(edges.size(), "edge"),
                     negative, rules);
}

void say_model(const StoredModel& stored, const StrategyInfo& strategy,
               const std::optional<Truth>& truth) {
  const Estimate& estimate = stored.estimate;
  const std::string found = strategy.learns_network ? describe_model(estimate.model)
                                                    : "a predictor, which has no network";
  say(wrapped(fmt::format("Learned with {}{}: {}.", stored.strategy,
                          estimate.finished ? "" : " (unfinished)", found)));
  if (strategy.learns_network)
    say_agents(estimate, strategy.rule_option.empty() ? truth : std::nullopt);
  if (estimate.noise) {
    say(fmt::format("Estimated noise: {:.2g} in the process, {:.2g} in the observations.",
                    estimate.noise->process, estimate.noise->observation));
  }
  if (stored.held_out) say_held_out(*stored.held_out);
  say_scores(stored.scores);
  for (const Warning& warning : estimate.warnings) warn(warning.message);
}

}  // namespace opinfer::cli
