#include "disturbances.hpp"

#include <algorithm>
#include <cmath>

namespace opinfer::generate {
namespace {

class DisturbanceDrawer {
 public:
  DisturbanceDrawer(const GeneratorOptions& options, int agents, const Random& random)
      : options_(options), agents_(agents), root_(random) {}

  // The `index`-th term of its kind, unless all its coefficients would be 0.
  void add(Disturbance::Kind kind, Range coefficients, SeriesLaw law = {}, int index = 0) {
    if (coefficients == Range{0, 0}) return;
    const Random own = root_.fork(static_cast<std::uint64_t>(kind)).fork(index);
    Disturbance term{.kind = kind, .coefficients = std::vector<double>(agents_), .law = law};
    Random random = own.fork(0);
    for (double& coefficient : term.coefficients) coefficient = random.uniform(coefficients);
    if (kind == Disturbance::Kind::kInput) {
      term.input = index;
      term.lead = options_.disturbances.input_lead;
    }
    for (int k = 0; law != SeriesLaw{} && k < options_.trajectories; ++k) {
      term.unseen.push_back(unseen_values(term, own.fork(k + 1)));
    }
    terms.push_back(std::move(term));
  }

  std::vector<Disturbance> terms;

 private:
  // Levels and sources start where opinions do.
  std::vector<double> unseen_values(const Disturbance& term, Random random) const {
    const bool is_level = term.kind == Disturbance::Kind::kLevel;
    const SeriesLaw& law = term.law;
    std::vector<double> values(is_level ? agents_ : options_.steps);
    for (int k = 0; k < values.size(); ++k) {
      if (is_level || (k == 0 && term.kind == Disturbance::Kind::kSource)) {
        values[k] = random.uniform(options_.initial);
      } else {
        const double before = k == 0 ? 0 : values[k - 1] - law.centre;
        values[k] = law.centre + law.persistence * before + law.step * random.normal();
      }
    }
    return values;
  }

  const GeneratorOptions& options_;
  int agents_;
  Random root_;
};

}  // namespace

std::vector<Disturbance> draw_disturbances(const GeneratorOptions& options, int agents,
                                           const Random& random) {
  using enum Disturbance::Kind;
  const DisturbanceOptions& wanted = options.disturbances;
  const double centre = (options.initial.low + options.initial.high) / 2;
  const double spread = (options.initial.high - options.initial.low) / std::sqrt(12.0);
  DisturbanceDrawer drawer(options, agents, random);
  drawer.add(kMomentum, wanted.momentum);
  drawer.add(kTrend, wanted.trend);
  drawer.add(kLevel, wanted.own_level, {.deviation = std::sqrt(2.0) * spread});
  drawer.add(kSettling, wanted.settling);
  for (int k = 0; k < wanted.sources; ++k) {
    drawer.add(kSource, wanted.source, {centre, spread, 1, wanted.source_step}, k);
  }
  if (wanted.shock > 0) drawer.add(kShock, wanted.shock_reach, {0, wanted.shock, 0, wanted.shock});
  for (int k = 0; k < wanted.signals + wanted.treatments; ++k) {
    drawer.add(kInput, wanted.input_effect, {}, k);
  }
  drawer.add(kGroupMean, wanted.group_mean);
  return std::move(drawer.terms);
}

std::vector<std::vector<State>> draw_inputs(const GeneratorOptions& options, int agents,
                                            const Random& random) {
  const DisturbanceOptions& wanted = options.disturbances;
  std::vector<std::vector<State>> inputs(wanted.signals + wanted.treatments,
                                         std::vector(options.steps + 1, State(agents)));
  for (int k = 0; k < inputs.size(); ++k) {
    Random own = random.fork(k);
    for (State& row : inputs[k]) {
      if (k < wanted.signals) {
        std::ranges::fill(row, own.uniform(options.initial));
      } else {
        std::ranges::generate(row, [&] { return own.chance(0.5) ? 1.0 : 0.0; });
      }
    }
  }
  return inputs;
}

std::vector<std::string> input_names(const GeneratorOptions& options) {
  std::vector<std::string> names;
  const auto add = [&](const std::string& word, int count) {
    for (int k = 1; k <= count; ++k) names.push_back(count == 1 ? word : word + std::to_string(k));
  };
  add("signal", options.disturbances.signals);
  add("treatment", options.disturbances.treatments);
  return names;
}

}  // namespace opinfer::generate
