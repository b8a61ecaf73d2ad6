#include "opinfer/analysis/long_run.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "course.hpp"
#include "extent.hpp"

namespace opinfer {
namespace {

// All are shares of the extent of the start.
constexpr double kRest = 1e-11;        // A step this small is no movement.
constexpr double kSameOpinion = 1e-5;  // Leaves room for a slow approach that was cut off.
constexpr double kRunaway = 1e9;

std::vector<Cluster> clusters_of(const State& opinions, double tolerance) {
  std::vector<int> order(opinions.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](int agent) { return is_missing(opinions[agent]); });
  std::ranges::stable_sort(order, {}, [&](int agent) { return opinions[agent]; });

  std::vector<Cluster> clusters;
  for (const int agent : order) {
    if (clusters.empty() || opinions[agent] - opinions[clusters.back().agents[0]] > tolerance) {
      clusters.emplace_back();
    }
    Cluster& cluster = clusters.back();
    cluster.agents.push_back(agent);
    cluster.opinion += (opinions[agent] - cluster.opinion) / cluster.agents.size();
  }
  for (Cluster& cluster : clusters) std::ranges::sort(cluster.agents);
  return clusters;
}

LongRun rest_at(const State& opinions, int steps, double extent) {
  LongRun run{.steps = steps,
              .opinions = opinions,
              .clusters = clusters_of(opinions, kSameOpinion * extent)};
  int alone = 0;
  int in_company = 0;
  for (const Cluster& cluster : run.clusters) {
    (cluster.agents.size() == 1 ? alone : in_company) += static_cast<int>(cluster.agents.size());
  }
  run.outcome = run.clusters.size() == 1 ? Outcome::kConsensus
                : in_company > alone     ? Outcome::kClusters
                                         : Outcome::kDisagreement;
  return run;
}

// The first return to `state` within `longest` steps. An oscillation that is dying out also comes
// close to its past, but only in proportion to its own size.
int period_from(analysis::Stage& stage, const analysis::Course& state, int longest) {
  constexpr double kReturn = 1e-7;
  analysis::Course now = state;
  double amplitude = 0;
  for (int period = 1; period <= longest; ++period) {
    stage.advance(now);
    const double distance = distance_between(now, state);
    if (distance < kReturn * amplitude) return period;
    amplitude = std::max(amplitude, distance);
  }
  return 0;
}

}  // namespace

std::string_view name_of(Outcome outcome) {
  constexpr std::array<std::string_view, 7> kNames = {
      "consensus", "clusters", "disagreement", "cycle", "divergence", "not_settled", "chance"};
  return kNames.at(static_cast<std::size_t>(outcome));
}

LongRun long_run(const ScenarioDynamics& dynamics, int horizon) {
  const analysis::LongRunSetting& internals = dynamics.internals();
  if (internals.model.rules.has_chance()) return {.outcome = Outcome::kChance};
  const analysis::Setting& setting = internals.setting;
  const double extent = extent_of(dynamics);
  analysis::Stage stage(setting, internals.steady_time());
  const analysis::Course start = internals.start();
  analysis::Course now = start;
  // Brent's cycle search: compare with a landmark that is renewed at each power of two.
  analysis::Course landmark = now;
  int landmark_step = 0;
  double first_move = 0;
  for (int t = 1; t <= horizon; ++t) {
    const analysis::Course before = now;
    stage.advance(now);
    if (distance_between(now, start) > kRunaway * extent) {
      return {.outcome = Outcome::kDivergence, .steps = t};
    }
    if (before.time < setting.last_input_time()) continue;
    const double move = distance_between(now, before);
    if (move <= kRest * extent) return rest_at(now.now(setting.topic), t - 1, extent);
    if (t == landmark_step + 1) first_move = move;
    if (distance_between(now, landmark) <= 1e-9 * first_move) {
      if (const int period = period_from(stage, now, t - landmark_step)) {
        return {.outcome = Outcome::kCycle, .steps = t, .period = period};
      }
    }
    if (t >= 2 * landmark_step) {
      landmark = now;
      landmark_step = t;
    }
  }
  return {.outcome = Outcome::kNotSettled, .steps = horizon};
}

}  // namespace opinfer
