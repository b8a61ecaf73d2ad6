#include "model_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "opinfer/analysis/held_out.hpp"
#include "opinfer/commands/console.hpp"
#include "opinfer/commands/help.hpp"
#include "opinfer/io/findings.hpp"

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

std::string neighbours_text(const Model& model, int i) {
  constexpr std::size_t kWidth = 32;
  const AgentModel& agent = model.agents[i];
  std::string text;
  for (std::size_t k = 0; k < agent.neighbours.size(); ++k) {
    const std::size_t left = agent.neighbours.size() - k;
    if (text.size() > kWidth && left > 1) return fmt::format("{} and {} more", text, left);
    const Neighbour& neighbour = agent.neighbours[k];
    append_item(text, printable(model.names[neighbour.agent], kLongestName));
    if (neighbour.sign < 0) text += "(-)";
  }
  for (const Disturbance& term : model.disturbances) {
    if (term.kind != Disturbance::Kind::kGroupMean || term.coefficients[i] == 0) continue;
    append_item(text, "the group's mean");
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
                    parameters_text(model.agents[i]), neighbours_text(model, i)});
  }
  say();
  say_table(rows);
  if (listed < model.size()) say(fmt::format("  and {} more in agents.csv", model.size() - listed));
  say();
}

void say_scale(const StoredModel& stored) {
  const std::string scale = describe(stored.variables.scale, stored.scaling);
  if (scale.empty()) return;
  say(wrapped(fmt::format("Scale: {}.{}", scale,
                          stored.is_scaled() ? " Parameters and noise are on that scale." : "")));
}

void say_causes(const StoredModel& stored) {
  const Estimate& estimate = stored.estimate;
  std::string shares;
  for (const auto& [label, share] : movement_shares(estimate)) {
    if (share < 0.005 && label != "neighbours") continue;
    append_item(shares, fmt::format("{} {:.0f}%", label, 100 * share));
  }
  if (!shares.empty()) say(wrapped(fmt::format("Shares of the movement: {}.", shares)));
  for (const DisturbanceBelief& belief : notable_disturbances(estimate)) {
    say(wrapped(fmt::format("{}: {}.", printable(title_of(belief, stored.variables)),
                            describe(belief, stored.variables))));
  }
  const std::string answers = estimate.record ? describe(*estimate.record) : "";
  if (!answers.empty()) say(wrapped(fmt::format("Answers: {}.", answers)));
}

void say_held_out(const HeldOutForecast& forecast) {
  say(wrapped(fmt::format(
      "Held-out forecast error ({}): model {:.3g}, nobody moves {:.3g}, everybody {} {:.3g}.",
      forecast.accuracy ? "log loss" : "RMSE", forecast.model, forecast.nobody_moves,
      forecast.accuracy ? "copies the group" : "moves towards the mean", forecast.towards_mean)));
  if (const auto& accuracy = forecast.accuracy) {
    say(fmt::format("Held-out accuracy: model {:.1f}%, nobody moves {:.1f}%.",
                    100 * accuracy->model, 100 * accuracy->nobody_moves));
  }
  say(forecast.beats_baselines() ? "The model beats both baselines."
                                 : "The model does not beat both baselines.");
  if (forecast.no_network) say(wrapped(network_verdict(forecast)));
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
               const std::optional<Truth>& truth, const std::vector<Warning>& already_said) {
  const Estimate& estimate = stored.estimate;
  say_scale(stored);
  const std::string found = strategy.learns_network ? describe_model(estimate.model)
                                                    : "a predictor, which has no network";
  if (estimate.influence) say(wrapped(verdict(*estimate.influence)));
  say_causes(stored);
  say(wrapped(fmt::format("Learned with {}{}: {}.", stored.strategy,
                          estimate.finished ? "" : " (unfinished)", found)));
  if (strategy.learns_network)
    say_agents(estimate, strategy.rule_option.empty() ? truth : std::nullopt);
  for (const std::string& text : {describe_convergence(stored), describe_direction(estimate),
                                  caution_on_edges(estimate), describe_unlisted(estimate)}) {
    if (!text.empty()) say(wrapped(text));
  }
  if (estimate.noise) {
    say(fmt::format("Estimated noise: {:.2g} in the process, {:.2g} in the observations.",
                    estimate.noise->process, estimate.noise->observation));
  }
  if (stored.held_out) say_held_out(*stored.held_out);
  say_scores(stored.scores);
  for (const Warning& warning : estimate.warnings) {
    if (std::ranges::count(already_said, warning) == 0) warn(warning.message);
  }
}

}  // namespace opinfer::cli
