#include "problem/record.hpp"

#include <algorithm>
#include <cmath>

namespace opinfer::posterior {
namespace {

constexpr double kFinestStep = 1e-4;  // In spreads. Finer rounding is left to the noise.
constexpr double kCoarsestHeap = 2;   // In spreads. Nobody rounds away all that sets people apart.

bool is_multiple_of(double value, double step) {
  return std::abs(std::remainder(value, step)) < 1e-6 * step;
}

}  // namespace

Record::Record(const Panel& panel, const DataScale& data_scale) : spread_(data_scale.spread) {
  model_.answers = panel.answers;
  const std::vector<Given> answers = answers_in(panel);
  if (answers.empty()) return;
  std::vector<double> spreads;
  spreads.reserve(panel.trajectories.size());
  for (const Trajectory& trajectory : panel.trajectories) {
    spreads.push_back(spread_ * trajectory.scale);
  }
  std::ranges::sort(spreads);
  const double spread = spreads[spreads.size() / 2];

  if (model_.answers.levels.empty()) {
    std::vector<double> values(answers.size());
    std::ranges::transform(answers, values.begin(), &Given::value);
    step_ = resolution_of(std::move(values));
    if (step_ < kFinestStep * spreads.front()) step_ = 0;
    find_scale(answers);
  }
  const std::vector<double>& levels = model_.answers.levels;
  if (levels.size() > 1) {
    ends_ = {levels.front(), levels.back()};
    step_ = kUnlimited;
    for (int k = 1; k < levels.size(); ++k) step_ = std::min(step_, levels[k] - levels[k - 1]);
  }
  least_error_ = std::min(step_ / spread / std::sqrt(12.0), 1.0);
  if (step_ > 0) find_heaps(answers);
}

std::vector<Record::Given> Record::answers_in(const Panel& panel) const {
  constexpr double kUnbent = 3;  // Robust scaling bends what lies further out.
  std::vector<Given> answers;
  for (const Trajectory& trajectory : panel.trajectories) {
    const bool is_scaled = trajectory.centre != 0 || trajectory.scale != 1;
    for (int t = 0; t < trajectory.states.size(); ++t) {
      for (int i = 0; i < panel.size(); ++i) {
        const double opinion = trajectory.states[t][i];
        if (is_missing(opinion) || (is_scaled && std::abs(opinion) > kUnbent)) continue;
        double value = trajectory.centre + trajectory.scale * opinion;
        if (is_scaled) {  // Removes what the way there and back has added.
          const double grain = std::pow(10.0, 9 - std::ceil(std::log10(trajectory.scale)));
          value = std::round(value * grain) / grain;
        }
        answers.push_back({value, spread_ * trajectory.scale,
                           t == 0 || opinion != trajectory.states[t - 1][i], t == 0});
      }
    }
  }
  return answers;
}

// A few evenly spaced values are a scale. On a finer one, an end shows as a pile of arrivals.
void Record::find_scale(const std::vector<Given>& answers) {
  constexpr int kMostLevels = 11;
  constexpr int kAnswersPerLevel = 4;
  constexpr int kSmallestPile = 4;
  const auto [lowest, highest] = std::ranges::minmax(answers, {}, &Given::value);
  const double steps = step_ > 0 ? std::round((highest.value - lowest.value) / step_) : kUnlimited;
  if (steps < kMostLevels && answers.size() >= kAnswersPerLevel * (steps + 1)) {
    for (int k = 0; k <= steps; ++k) {
      model_.answers.levels.push_back(k < steps ? lowest.value + k * step_ : highest.value);
    }
    model_.found = true;
    return;
  }
  const auto is_pile = [&](double end) {
    int at_end = 0;
    int near = 0;
    for (const Given& answer : answers) {
      if (!answer.is_new || answer.opens) continue;
      const double distance = std::abs(answer.value - end);
      at_end += static_cast<int>(distance == 0);
      near +=
          static_cast<int>(distance > 0 && distance < std::max(1.5 * step_, answer.spread / 20));
    }
    return at_end >= kSmallestPile && at_end > 2 * near;
  };
  if (is_pile(lowest.value)) ends_.low = lowest.value;
  if (is_pile(highest.value)) ends_.high = highest.value;
}

// Climbs 5, 10, 50, 100 and so on. Of the answers on one rung a share e is on the next by chance.
// If a share f is, then (f - e) / (1 - e) of them were rounded to it (Heitjan and Rubin, 1991).
void Record::find_heaps(const std::vector<Given>& answers) {
  constexpr double kSignificant = 4;  // Standard errors.
  double below = step_;
  double rung = std::pow(10.0, std::floor(std::log10(step_) + 1e-9));
  for (bool to_five = true;; to_five = !to_five) {
    rung *= to_five ? 5 : 2;
    if (rung < 1.5 * below || !is_multiple_of(rung, below)) {
      if (rung > 100 * below) return;
      continue;
    }
    double count = 0;
    double on_rung = 0;
    for (const auto& [value, spread, is_new, opens] : answers) {
      if (!is_new || rung > kCoarsestHeap * spread || !is_multiple_of(value, below)) continue;
      if (value <= ends_.low || value >= ends_.high) continue;
      ++count;
      on_rung += static_cast<double>(is_multiple_of(value, rung));
    }
    if (count == 0) return;
    const double chance = below / rung;
    const double share = on_rung / count;
    const bool heaps = share - chance > kSignificant * std::sqrt(chance * (1 - chance) / count);
    if (heaps) model_.heaps.push_back(rung);
    heaps_.push_back({rung, heaps ? (share - chance) / (1 - chance) / share : 0});
    below = rung;
  }
}

double Record::cell_of(double value, double spread) const {
  double cell = step_;
  if (const std::vector<double>& levels = model_.answers.levels; levels.size() > 1) {
    const int last = static_cast<int>(levels.size()) - 1;
    const int place = std::ranges::lower_bound(levels, value - step_ / 2) - levels.begin();
    const int below = std::clamp(place - 1, 0, last - 1);
    const int above = std::min(place + 1, last);
    cell = (levels[above] - levels[below]) / (above - below);
  }
  double squared = cell * cell;
  for (const auto [step, meant] : heaps_) {
    if (step > kCoarsestHeap * spread || !is_multiple_of(value, step)) break;
    squared = std::lerp(squared, step * step, meant);
  }
  return std::sqrt(squared);
}

Answer Record::answer(const Trajectory& trajectory, double opinion) const {
  const double value = trajectory.centre + trajectory.scale * opinion;
  const double spread = spread_ * trajectory.scale;
  const double slack = 1e-7 * spread;
  return {cell_of(value, spread) / spread, static_cast<int>(value > ends_.high - slack) -
                                               static_cast<int>(value < ends_.low + slack)};
}

}  // namespace opinfer::posterior
