#include "opinfer/analysis/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "course.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/core/random.hpp"

namespace opinfer {
namespace {

// Far beyond any opinion, and far enough from overflow for a rule's arithmetic.
bool has_run_away(const State& state) {
  return std::ranges::any_of(state, [](double opinion) { return std::abs(opinion) > 1e50; });
}

bool has_run_away(const analysis::Course& course) {
  return std::ranges::any_of(course.recent,
                             [](const auto& states) { return has_run_away(states.back()); });
}

bool has_unseen_spread(const Disturbance& term) {
  return term.law.deviation > 0 || term.law.step > 0;
}

// Simulated futures. All advance together, so that memory does not grow with draws times steps.
class Futures {
 public:
  Futures(const Estimate& estimate, const RuleSet& rules, const analysis::Setting& setting,
          const ForecastOptions& options)
      : setting_(setting), process_(analysis::process_noise_by_agent(estimate)) {
    models_.reserve(estimate.samples.size() + 1);
    for (const Model& sample : estimate.samples) models_.emplace_back(sample, rules);
    if (models_.empty()) models_.emplace_back(estimate.model, rules);
    if (!models_.front().rules.is_discrete()) {
      observation_ = estimate.noise.value_or(Noise{}).observation;
    }
    bool varies = std::ranges::max(process_) > 0 || observation_ > 0;
    int depth = 0;
    for (const analysis::SplitModel& model : models_) {
      varies |= model.rules.has_chance() || std::ranges::any_of(model.terms, has_unseen_spread);
      depth = std::max(depth, model.depth());
    }
    const int draws = varies ? options.draws : static_cast<int>(estimate.samples.size());
    for (int draw = 0; draw < draws; ++draw) {
      Random& random = randoms_.emplace_back(Random(options.seed).fork(draw));
      analysis::Course& course =
          courses_.emplace_back(models_[draw % models_.size()], setting, depth, &random);
      if (!options.start_is_observed) continue;
      for (auto& states : course.recent) states.back() = recorded(states.back(), random);
    }
    constexpr int kMostStages = 16;
    stages_.assign(std::min(draws, kMostStages), {setting, setting.start_time() + options.steps});
  }

  bool are_none() const { return courses_.empty(); }

  // Returns each future's next state as it would be recorded.
  std::vector<State> advance() {
    std::vector<State> records(courses_.size());
    parallel_for(stages_.size(), [&](int stage) {
      for (int draw = stage; draw < courses_.size(); draw += stages_.size()) {
        analysis::Course& course = courses_[draw];
        if (!has_run_away(course)) stages_[stage].advance(course, &randoms_[draw], process_);
        records[draw] = recorded(course.now(setting_.topic), randoms_[draw]);
      }
    });
    return records;
  }

 private:
  State recorded(State opinions, Random& random) const {
    for (int i = 0; observation_ > 0 && i < opinions.size(); ++i) {
      if (is_missing(opinions[i]) || setting_.stepping.held[i]) continue;
      opinions[i] += observation_ * random.normal();
    }
    return opinions;
  }

  const analysis::Setting& setting_;
  std::vector<double> process_;
  double observation_ = 0;
  std::vector<analysis::SplitModel> models_;
  std::vector<Random> randoms_;  // By draw, as is the next.
  std::vector<analysis::Course> courses_;
  std::vector<analysis::Stage> stages_;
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

State mean_state(const std::vector<State>& records) {
  State mean = records.front();
  for (int draw = 1; draw < records.size(); ++draw) {
    for (int i = 0; i < mean.size(); ++i) mean[i] += (records[draw][i] - mean[i]) / (draw + 1);
  }
  return mean;
}

void add_frequencies(const std::vector<State>& records, Forecast& result) {
  const std::vector<double>& levels = result.levels;
  State& likeliest = result.states.emplace_back(records.front());
  auto& shares =
      result.probabilities.emplace_back(levels.size(), State(likeliest.size(), kMissing));
  for (int i = 0; i < likeliest.size(); ++i) {
    if (is_missing(likeliest[i])) continue;
    int best = 0;
    for (int k = 0; k < levels.size(); ++k) {
      const auto holds = [&](const State& record) { return record[i] == levels[k]; };
      shares[k][i] = 1.0 * std::ranges::count_if(records, holds) / records.size();
      if (shares[k][i] > shares[best][i]) best = k;
    }
    likeliest[i] = levels[best];
  }
}

std::vector<State> path_without_noise(const analysis::SplitModel& model,
                                      const analysis::Setting& setting, int steps) {
  analysis::Stage stage(setting, setting.start_time() + steps);
  analysis::Course course(model, setting, model.depth());
  std::vector<State> states = {course.now(setting.topic)};
  while (states.size() <= steps && !has_run_away(course)) {
    stage.advance(course);
    states.push_back(course.now(setting.topic));
  }
  return states;
}

}  // namespace

Forecast forecast(const Estimate& estimate, const RuleSet& rules, const Scenario& scenario,
                  const ForecastOptions& options) {
  if (options.steps < 0 || options.draws < 1 || !(options.level > 0 && options.level < 1)) {
    throw InputError("a forecast needs steps >= 0, draws >= 1 and a level between 0 and 1");
  }
  const analysis::Setting setting = analysis::setting_of(scenario, estimate.model.size());
  const analysis::SplitModel model(estimate.model, rules);
  const State& start = setting.discussion[setting.topic].states.back();
  Futures futures(estimate, rules, setting, options);
  Forecast result;
  if (model.rules.is_discrete()) {
    const std::span<const double> levels = states_in(estimate.model.agents.front());
    result.levels.assign(levels.begin(), levels.end());
    add_frequencies({start}, result);
    for (int t = 0; t < options.steps; ++t) add_frequencies(futures.advance(), result);
    return result;
  }

  const bool by_chance = model.rules.has_chance();
  result.states = path_without_noise(model, setting, by_chance ? 0 : options.steps);
  if (futures.are_none()) return result;
  result.band = {{start}, {start}};
  const int steps = by_chance ? options.steps : static_cast<int>(result.states.size()) - 1;
  for (int t = 0; t < steps; ++t) {
    const std::vector<State> records = futures.advance();
    add_quantiles(records, options.level, *result.band);
    if (by_chance) result.states.push_back(mean_state(records));
  }
  return result;
}

}  // namespace opinfer
