#include "problem/record.hpp"

#include <algorithm>
#include <cmath>

#include "problem/quantile.hpp"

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
  std::vector<double> spreads(answers.size());
  std::ranges::transform(answers, spreads.begin(), &Given::spread);
  typical_spread_ = median_of(spreads);
  origin_ = answers.front().value;

  if (model_.answers.levels.empty()) {
    std::vector<double> values(answers.size());
    std::ranges::transform(answers, values.begin(), &Given::value);
    step_ = resolution_of(std::move(values));
    if (step_ < kFinestStep * std::ranges::min(spreads)) step_ = 0;
    find_scale(answers);
  }
  const std::vector<double>& levels = model_.answers.levels;
  if (levels.size() > 1) {
    ends_ = {levels.front(), levels.back()};
    step_ = kUnlimited;
    for (int k = 1; k < levels.size(); ++k) step_ = std::min(step_, levels[k] - levels[k - 1]);
  }

  if (step_ > 0) find_heaps(answers);
}

std::vector<Record::Given> Record::answers_in(const Panel& panel) const {
  constexpr double kUnbent = 3;  // Robust scaling bends what lies further out.
  std::vector<Given> answers;
  for (const Trajectory& trajectory : panel.trajectories) {
    const bool is_scaled =
        trajectory.centre != 0 || trajectory.scale != 1 || trajectory.transform != Transform{};
    for (int t = 0; t < trajectory.states.size(); ++t) {
      for (int i = 0; i < panel.size(); ++i) {
        const double opinion = trajectory.states[t][i];
        if (is_missing(opinion) || (is_scaled && std::abs(opinion) > kUnbent)) continue;
        double value = trajectory.value_of(opinion);
        double spread = spread_;
        if (is_scaled) {  // Removes what the way there and back has added.
          spread = trajectory.value_of(opinion + spread_ / 2) -
                   trajectory.value_of(opinion - spread_ / 2);
          const double grain = std::pow(10.0, 9 - std::ceil(std::log10(spread)));
          value = std::round(value * grain) / grain;
        }
        answers.push_back(
            {value, spread, t == 0 || opinion != trajectory.states[t - 1][i], t == 0});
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

// Climbs 5, 10, 50, 100 and so on. A rung is a heap where far more of the answers on the rung below
// are on it than chance would put there.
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
    if (share - chance > kSignificant * std::sqrt(chance * (1 - chance) / count))
      model_.heaps.push_back(rung);
    below = rung;
  }
}

int Record::end_of(double value) const {
  const double slack = 1e-7 * typical_spread_;
  return static_cast<int>(value > ends_.high - slack) - static_cast<int>(value < ends_.low + slack);
}

bool Record::is_at_end(const Trajectory& trajectory, double answer) const {
  return ends_ != Range{} && end_of(trajectory.value_of(answer)) != 0;
}

double Record::answer(const Trajectory& trajectory, double opinion, int rounding) const {
  const std::vector<double>& levels = model_.answers.levels;
  double value = trajectory.value_of(opinion);
  if (rounding > 0) {
    value -= std::remainder(value, model_.heaps[rounding - 1]);
  } else if (levels.size() > 1) {
    value = std::ranges::min(levels, {}, [&](double level) { return std::abs(level - value); });
  } else if (step_ > 0) {
    value -= std::remainder(value - origin_, step_);
  }
  return trajectory.opinion_of(std::clamp(value, ends_.low, ends_.high));
}

std::optional<Range> Record::cell(const Trajectory& trajectory, double answer, int rounding) const {
  const std::vector<double>& levels = model_.answers.levels;
  const double value = trajectory.value_of(answer);
  const int end = end_of(value);
  if (step_ == 0 && end == 0) return Range{answer, answer};
  Range cell{value - step_ / 2, value + step_ / 2};
  if (rounding > 0) {
    const double heap = model_.heaps[rounding - 1];
    const bool is_on_heap = is_multiple_of(value, heap);
    if (!is_on_heap && end == 0) return {};
    // An end also takes every heap beyond it.
    const double centre =
        is_on_heap ? value : heap * (end > 0 ? std::ceil(value / heap) : std::floor(value / heap));
    cell = {centre - heap / 2, centre + heap / 2};
  } else if (levels.size() > 1) {
    const auto level = std::ranges::lower_bound(levels, value - step_ / 2);
    if (level != levels.begin()) cell.low = std::min(cell.low, (*(level - 1) + value) / 2);
    if (levels.end() - level > 1) cell.high = std::max(cell.high, (*(level + 1) + value) / 2);
  }
  return Range{end < 0 ? -kUnlimited : trajectory.opinion_of(cell.low),
               end > 0 ? kUnlimited : trajectory.opinion_of(cell.high)};
}

}  // namespace opinfer::posterior
