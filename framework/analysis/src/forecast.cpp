#include "opinfer/analysis/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/core/random.hpp"

namespace opinfer {
namespace {

// Far beyond any opinion, and far enough from overflow for a rule's arithmetic.
bool has_run_away(const State& state) {
  return std::ranges::any_of(state, [](double opinion) { return std::abs(opinion) > 1e50; });
}

// The estimated process noise is shared out in proportion to each agent's own one-step error.
std::vector<double> process_noise_by_agent(const Estimate& estimate) {
  std::vector<double> noise(estimate.model.size(), estimate.noise.value_or(Noise{}).process);
  double squares = 0;
  int known = 0;
  for (const AgentBelief& belief : estimate.agents) {
    squares += std::pow(belief.noise.value_or(0), 2);
    known += belief.noise ? 1 : 0;
  }
  if (squares == 0) return noise;
  const double share = estimate.noise ? estimate.noise->process / std::sqrt(squares / known) : 1;
  for (int i = 0; i < noise.size(); ++i) {
    if (const auto& own = estimate.agents[i].noise) noise[i] = share * *own;
  }
  return noise;
}

// One simulated future.
struct Future {
  const ScenarioDynamics* dynamics;
  Random random;
  State state;

  State with_noise(State opinions, const std::vector<double>& deviation) {
    for (int i = 0; i < opinions.size(); ++i) {
      if (dynamics->is_free(i) && deviation[i] > 0) opinions[i] += deviation[i] * random.normal();
    }
    return opinions;
  }
};

void add_quantiles(const std::vector<State>& records, double level, Band& band) {
  const auto count = static_cast<int>(records.size());
  const int outside = static_cast<int>((1 - level) / 2 * count);
  State& low = band.low.emplace_back(records.front());
  State& high = band.high.emplace_back(records.front());
  std::vector<double> values(count);
  for (int i = 0; i < low.size(); ++i) {
    if (is_missing(low[i])) continue;
    for (int draw = 0; draw < count; ++draw) values[draw] = records[draw][i];
    std::ranges::nth_element(values, values.begin() + outside);
    low[i] = values[outside];
    std::ranges::nth_element(values, values.end() - 1 - outside);
    high[i] = values[count - 1 - outside];
  }
}

std::optional<Band> band_of(const Estimate& estimate, const RuleSet& rules,
                            const Scenario& scenario, const ForecastOptions& options) {
  const std::vector<double> process = process_noise_by_agent(estimate);
  const std::vector<double> observation(process.size(),
                                        estimate.noise.value_or(Noise{}).observation);
  const bool noisy = std::ranges::max(process) > 0 || observation.front() > 0;
  if (!noisy && estimate.samples.empty()) return {};

  std::vector<ScenarioDynamics> models;
  models.reserve(estimate.samples.size() + 1);
  for (const Model& sample : estimate.samples) models.emplace_back(sample, rules, scenario);
  if (models.empty()) models.emplace_back(estimate.model, rules, scenario);

  const int draws = noisy ? options.draws : static_cast<int>(models.size());
  const State& start = models.front().start();
  std::vector<Future> futures;
  futures.reserve(draws);
  for (int draw = 0; draw < draws; ++draw) {
    Future future{&models[draw % models.size()], Random(options.seed).fork(draw), start};
    if (options.start_is_observed) future.state = future.with_noise(start, observation);
    futures.push_back(std::move(future));
  }

  // All futures advance together, so that memory does not grow with draws times steps.
  Band band{{start}, {start}};
  std::vector<State> records(draws);
  for (int t = 0; t < options.steps; ++t) {
    parallel_for(draws, [&](int draw) {
      Future& future = futures[draw];
      if (!has_run_away(future.state)) {
        future.state = future.with_noise(future.dynamics->step(future.state), process);
      }
      records[draw] = future.with_noise(future.state, observation);
    });
    add_quantiles(records, options.level, band);
  }
  return band;
}

}  // namespace

Forecast forecast(const Estimate& estimate, const RuleSet& rules, const Scenario& scenario,
                  const ForecastOptions& options) {
  if (options.steps < 0 || options.draws < 1 || !(options.level > 0 && options.level < 1)) {
    throw InputError("a forecast needs steps >= 0, draws >= 1 and a level between 0 and 1");
  }
  const ScenarioDynamics dynamics(estimate.model, rules, scenario);
  std::vector<State> states = {dynamics.start()};
  while (states.size() <= options.steps && !has_run_away(states.back())) {
    states.push_back(dynamics.step(states.back()));
  }
  ForecastOptions reached = options;
  reached.steps = static_cast<int>(states.size()) - 1;
  return {std::move(states), band_of(estimate, rules, scenario, reached)};
}

}  // namespace opinfer
