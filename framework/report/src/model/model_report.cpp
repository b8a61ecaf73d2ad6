#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "convergence.hpp"
#include "draw/page.hpp"
#include "draw/words.hpp"
#include "figures.hpp"
#include "findings.hpp"
#include "opinfer/analysis/held_out.hpp"
#include "opinfer/core/network.hpp"
#include "opinfer/experiment/problem.hpp"
#include "opinfer/io/findings.hpp"
#include "opinfer/io/results.hpp"
#include "opinfer/report/report.hpp"

namespace opinfer {
namespace report {
namespace {

std::string noise_text(const StoredModel& stored) {
  const std::optional<Noise>& noise = stored.estimate.noise;
  if (!noise) return "";
  return fmt::format("process {}, observation {} (standard deviations{})", rounded(noise->process),
                     rounded(noise->observation), stored.is_scaled() ? ", in scaled units" : "");
}

std::string scale_fact(const StoredModel& stored) {
  return describe(stored.variables.scale, stored.scaling) +
         (stored.is_scaled() ? "; parameters are on that scale" : "");
}

std::string test_text(const std::optional<InfluenceVerdict>& influence) {
  if (!influence) return "";
  if (influence->resamples == 0) return influence->method;
  return fmt::format("{} ({} resamples)", influence->method, influence->resamples);
}

void add_overview(Page& page, const StoredModel& stored) {
  const std::optional<RecordModel>& record = stored.estimate.record;
  add_verdict(page, stored.estimate);
  if (!stored.estimate.finished) {
    page.alert(
        "Unfinished: an interrupt or the time budget cut the search short. This is the best "
        "model that it had found by then.");
  }
  if (const auto& diagnostics = stored.estimate.diagnostics) {
    const std::string sentence = describe_convergence(stored);
    diagnostics->converged ? page.paragraph(sentence) : page.alert(sentence);
  }
  const std::vector<Edge> edges = network_of(stored.estimate.model).edges;
  page.facts(
      {{"Files", stored.data ? joined(stored.data->files) : ""},
       {"Data", stored.data ? describe(*stored.data) : ""},
       {"Scale", scale_fact(stored)},
       {"Strategy",
        stored.strategy.empty() ? "" : fmt::format("{}, seed {}", stored.strategy, stored.seed)},
       {"Candidate rules", joined(stored.rules)},
       {"Edges", fmt::format("{}, of which {} negative; each direction counts", edges.size(),
                             std::ranges::count(edges, -1, &Edge::sign))},
       {"Noise", noise_text(stored)},
       {"Answers", record ? describe(*record) : ""},
       {"Test of influence", test_text(stored.estimate.influence)},
       {"Version", stored.opinfer_version}});
  if (stored.held_out) {
    const std::string sentence = verdict(*stored.held_out);
    stored.held_out->beats_baselines() ? page.paragraph(sentence) : page.alert(sentence);
    page.paragraph(network_verdict(*stored.held_out));
  }
}

void add_warnings(Page& page, std::vector<Warning> warnings) {
  constexpr int kMostListed = 8;
  // The overview has already said these.
  std::erase_if(warnings, [](const Warning& warning) {
    return warning.code == "baselines_not_beaten" || warning.code == "unfinished";
  });
  if (warnings.empty()) return;
  page.heading("Warnings");
  // Where there are many, the first of each kind stands for the rest.
  std::vector<std::string> listed;
  std::vector<Row> rest = {{"Kind", "Warning"}};
  ByName<int> seen;
  for (const Warning& warning : warnings) {
    if (seen[warning.code]++ == 0 || warnings.size() <= kMostListed) {
      listed.push_back(warning.message);
    } else {
      rest.push_back({spaced(warning.code), warning.message});
    }
  }
  page.list(listed);
  page.table(fmt::format("{} more of the same kinds", rest.size() - 1), rest, "model.json");
}

std::vector<Row> agent_rows(const Estimate& estimate, const std::vector<double>& errors) {
  std::vector<Row> rows = {
      {"Agent", "Rule", "Probability", "Neighbours", "Self weight", "Parameters",
       states_in(estimate.model.agents.front()).empty() ? "One-step RMSE" : "One-step log loss"}};
  const AgentBelief no_belief;
  for (int i = 0; i < estimate.model.size(); ++i) {
    const AgentModel& agent = estimate.model.agents[i];
    const AgentBelief& belief = estimate.agents.empty() ? no_belief : estimate.agents[i];
    std::vector<std::string> parameters;
    for (const auto& [name, value] : agent.parameters) {
      const auto interval = belief.parameters.find(name);
      parameters.push_back(fmt::format("{} {}", spaced(name),
                                       interval == belief.parameters.end()
                                           ? rounded(value)
                                           : with_interval(value, interval->second)));
    }
    const auto probability = belief.rule_probabilities.find(agent.rule);
    rows.push_back(
        {estimate.model.names[i], agent.rule,
         rounded(probability == belief.rule_probabilities.end() ? kMissing : probability->second),
         std::to_string(agent.neighbours.size()), rounded(agent.self_weight.value_or(kMissing)),
         joined(parameters, "; "), rounded(errors.empty() ? kMissing : errors[i])});
  }
  return rows;
}

std::vector<Row> edge_rows(const Estimate& estimate) {
  std::vector<Edge> edges = network_of(estimate.model).edges;
  edges.resize(std::min(edges.size(), Page::kMostRows + 1));
  std::map<std::pair<int, int>, EdgeBelief> beliefs;
  for (const Edge& edge : edges) beliefs[{edge.source, edge.target}].probability = kMissing;
  if (estimate.edges) {
    for (const EdgeBelief& belief : *estimate.edges) {
      const auto found = beliefs.find({belief.source, belief.target});
      if (found != beliefs.end()) found->second = belief;
    }
  }
  std::vector<Row> rows = {{"Source", "Target", "Sign", "Weight", "Probability"}};
  for (const Edge& edge : edges) {
    const EdgeBelief& belief = beliefs[{edge.source, edge.target}];
    const double weight = edge.weight.value_or(kMissing);
    rows.push_back({estimate.model.names[edge.source], estimate.model.names[edge.target],
                    edge.sign > 0 ? "+" : "−",
                    belief.weight ? with_interval(weight, *belief.weight) : rounded(weight),
                    rounded(belief.probability)});
  }
  return rows;
}

void add_network(Page& page, const Estimate& estimate, const RuleStyles& styles) {
  using Finding = InfluenceVerdict::Finding;
  const Model& model = estimate.model;
  const Finding finding = estimate.influence ? estimate.influence->finding : Finding::kNetwork;
  if (finding != Finding::kNetwork && network_of(model).edges.empty()) {
    page.paragraph(finding == Finding::kNone
                       ? "No edge was found, so there is no network to draw."
                       : "The agents move towards a common point. No single edge can be told, so "
                         "no network is drawn.");
  } else {
    if (const std::string caution = caution_on_edges(estimate); !caution.empty())
      page.alert(caution);
    page.paragraph(describe_direction(estimate));
    page.figure(network_figure(model, styles));
    if (model.size() > kMostDrawnAgents) page.figure(degree_figure(model));
  }
  page.figure(edge_figure(estimate));
  page.paragraph(describe_unlisted(estimate));
}

// Returns each agent's one-step error, where the data is at hand.
std::vector<double> add_fit(Page& page, const Results& results, const RuleSet& rules,
                            const RuleStyles& styles) {
  const StoredModel& stored = results.stored;
  page.heading("Fit");
  if (stored.held_out) page.figure(held_out_figure(*stored.held_out, stored.scaling));
  if (!results.panel) {
    page.paragraph("The data is not stored beside this model, so no trajectories are drawn.");
    return {};
  }
  if (rules.empty()) {
    std::set<std::string> names;
    for (const AgentModel& agent : stored.estimate.model.agents) names.insert(agent.rule);
    page.alert(fmt::format(
        "The fitted trajectories are left out, since not all of the model's rules ({}) are loaded. "
        "With --plugin-dir, 'opinfer report' can load one that is missing.",
        joined({names.begin(), names.end()})));
  }
  const Fit fit = fit_of(*results.panel, stored, rules);
  if (fit.trajectories.empty()) return {};
  if (fit.is_discrete()) {
    page.figure(state_figure(fit));
    return fit.errors;
  }
  page.figure(trajectory_figure(fit, styles));
  page.figure(agent_fit_figure(fit, styles));
  if (!rules.empty() && !stored.estimate.model.disturbances.empty()) {
    page.paragraph(
        "The model's lines include its disturbances. Of an unseen source, shock or level they know "
        "only what the data before each step reveal, so they do not follow a shock as it strikes.");
  }
  return fit.errors;
}

// None where one is not loaded. A model that cannot be run is refused, as it is by predict.
RuleSet rules_at_hand(const StoredModel& stored, const Registry& registry,
                      const std::filesystem::path& folder) {
  const auto is_loaded = [&](const AgentModel& agent) {
    return registry.rules().contains(agent.rule);
  };
  if (!std::ranges::all_of(stored.estimate.model.agents, is_loaded)) return {};
  // The samples are not drawn, so their rules are not needed.
  return rules_to_run({.estimate = {stored.estimate.model}, .rule_options = stored.rule_options},
                      registry, folder / "model.json");
}

void add_record(Page& page, const StoredModel& stored) {
  std::vector<Row> scores = {{"Metric", "Value"}};
  for (const auto& [name, value] : stored.scores) scores.push_back({name, rounded(value)});
  page.table("Scores against the truth", scores);

  std::vector<Row> options = {{"Plugin", "Option", "Value"}};
  for (const auto& [name, value] : stored.strategy_options) {
    options.push_back({stored.strategy, name, value});
  }
  for (const auto& [rule, settings] : stored.rule_options) {
    for (const auto& [name, value] : settings) options.push_back({rule, name, value});
  }
  page.table("Options", options);
}

}  // namespace
}  // namespace report

void write_model_report(const std::filesystem::path& folder, const Registry& registry) {
  write_model_report(folder, registry, load_results(folder));
}

void write_model_report(const std::filesystem::path& folder, const Registry& registry,
                        const Results& results) {
  using namespace report;
  const StoredModel& stored = results.stored;
  const Estimate& estimate = stored.estimate;
  const RuleStyles styles(stored);
  const RuleSet rules = rules_at_hand(stored, registry, folder);

  Page page(fmt::format("{} model of {} agents", estimate.finished ? "Learned" : "Unfinished",
                        estimate.model.size()));
  add_overview(page, stored);
  add_warnings(page, estimate.warnings);
  add_causes(page, stored);
  page.heading("Network");
  const auto strategy = registry.strategies().find(stored.strategy);
  if (strategy != registry.strategies().end() && !strategy->second.offer.info.learns_network) {
    page.paragraph("This strategy only predicts. It says nothing on who influences whom.");
  } else {
    add_network(page, estimate, styles);
  }
  page.heading("Rules and parameters");
  page.figure(rule_probability_figure(estimate, styles));
  for (int k = 0; k < estimate.traces.size(); ++k) page.figure(trace_figure(estimate, k, styles));
  page.figure(parameter_figure(estimate, styles));
  add_shared_arrays(page, stored, rules);
  const std::vector<double> errors = add_fit(page, results, rules, styles);
  add_convergence(page, estimate);
  page.heading("Tables");
  page.table("Agents", agent_rows(estimate, errors), "agents.csv");
  page.table("Edges", edge_rows(estimate), "edges.csv");
  add_record(page, stored);
  page.write(folder / "report.html");
}

}  // namespace opinfer
