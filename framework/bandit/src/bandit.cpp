#include "opinfer/bandit/bandit.hpp"

#include <algorithm>
#include <cmath>

#include "opinfer/core/parallel.hpp"
#include "opinfer/core/warnings.hpp"
#include "player.hpp"

namespace opinfer {
namespace bandit {
namespace {

using Players = std::vector<std::unique_ptr<Player>>;

// Line 8.
std::vector<Row> random_graph(int count, double probability, bool directed, Random& random) {
  if (probability == 0) probability = 1.1 * std::log(count) / count;
  std::vector<Row> rows(count, Row(count));
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < i; ++j) {
      rows[i][j] = random.chance(probability) ? 1 : 0;
      rows[j][i] = (directed ? random.chance(probability) : rows[i][j] != 0) ? 1 : 0;
    }
  }
  return rows;
}

// Row i holds what each other agent's best estimate says of its edge with i.
std::vector<Row> claims_of(const Players& players) {
  std::vector<Row> claims(players.size(), Row(players.size()));
  for (int j = 0; j < players.size(); ++j) {
    const Row row = players[j]->best_row();
    for (int i = 0; i < players.size(); ++i) claims[i][j] = row[i];
  }
  return claims;
}

void play_round(const Players& players, const BanditOptions& options, const ArmPolicy& policy,
                const LearnRequest& request, int iteration) {
  const int count = players.size();
  // The learners' seeds are forks of the same seed by agent, so the rounds count downwards.
  Random random = Random(request.seed).fork(-iteration);
  std::vector<Row> graph;
  if (random.chance(options.graph_exploration)) {
    graph = random_graph(count, options.edge_probability, request.knowledge.directed, random);
  }
  parallel_for(count, [&](int i) {
    players[i]->choose(policy, iteration, random.fork(i));
    players[i]->flip_edges(graph.empty() ? nullptr : &graph[i]);
  });
  if (options.plus && !request.knowledge.directed) {
    const std::vector<Row> claims = claims_of(players);
    parallel_for(count,
                 [&](int i) { players[i]->settle_disputes(claims[i], random.fork(count + i)); });
  }
  for (const auto& player : players) player->reward();
}

void record(const Players& players, Trace& q, Trace& errors) {
  auto& q_table = q.values.emplace_back(players.size());
  auto& error_table = errors.values.emplace_back(players.size());
  for (int i = 0; i < players.size(); ++i) {
    q_table[i] = players[i]->q_by_rule();
    error_table[i] = players[i]->errors_by_rule();
  }
}

void add_warnings(Estimate& estimate, const std::vector<Verdict>& verdicts) {
  const auto warn = [&](Verdict verdict, std::string_view code, std::string_view message) {
    std::vector<int> agents;
    for (int i = 0; i < verdicts.size(); ++i) {
      if (verdicts[i] == verdict) agents.push_back(i);
    }
    warn_about(estimate, agents, estimate.model.names, code, message);
  };
  warn(Verdict::kFallback, "no_rule_fits",
       "No rule fits {}: none reproduces the training steps, so each has the best least-squares "
       "model instead.");
  warn(Verdict::kMisfit, "no_rule_fits",
       "No rule fits {}: the best model found does not reproduce all the observed steps.");
  warn(Verdict::kUnfitted, "no_rule_fits",
       "No rule fits {}: no learner gave a model, so the parameters shown are arbitrary.");
  warn(Verdict::kUnchecked, "no_validation",
       "No step was left to validate the model of {}, so its rule and edges are a guess.");
  warn(Verdict::kUnobserved, "no_transitions",
       "No two successive opinions of {} were observed, so nothing was learned of them.");
}

}  // namespace
}  // namespace bandit

Estimate run_bandit(const LearnRequest& request, const BanditOptions& options,
                    const ArmPolicy& policy) {
  const int count = request.data.size();
  const int iterations = std::ceil(options.iterations * std::clamp(request.effort, 0.0, 1.0));
  Trace q{.name = "q"};
  for (const LoadedRule& rule : request.rules) q.rules.push_back(rule.info.name);
  Trace errors{.name = "validation_error", .rules = q.rules};

  request.progress("initial estimates", 0);
  bandit::Players players(count);
  parallel_for(count, [&](int i) {
    players[i] = std::make_unique<bandit::Player>(request, options, i);
    players[i]->start();
  });
  bandit::record(players, q, errors);

  for (int iteration = 1; iteration <= iterations && !request.should_stop(); ++iteration) {
    request.progress("search", static_cast<double>(iteration) / (iterations + 1));
    bandit::play_round(players, options, policy, request, iteration);
    bandit::record(players, q, errors);
  }

  Estimate estimate{.model = {request.data.agents, std::vector<AgentModel>(count)},
                    .traces = {std::move(q), std::move(errors)}};
  std::vector<bandit::Verdict> verdicts(count);
  parallel_for(count, [&](int i) {
    bandit::Outcome outcome = players[i]->finish();
    estimate.model.agents[i] = std::move(outcome.model);
    verdicts[i] = outcome.verdict;
    players[i].reset();
  });
  bandit::add_warnings(estimate, verdicts);
  estimate.finished = !request.should_stop();
  request.progress("search", 1);
  return estimate;
}

}  // namespace opinfer
