#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>
#include <set>

#include "opinfer/core/gaps.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/scaling.hpp"
#include "opinfer/io/text.hpp"
#include "scale_evidence.hpp"
#include "spread.hpp"
#include "text/strings.hpp"

namespace opinfer {
namespace io {
namespace {

using TransformKind = Transform::Kind;

std::vector<double> answers_in(const std::vector<const Panel*>& panels) {
  std::vector<double> values;
  for (const Panel* panel : panels) {
    std::ranges::copy(panel->answers.levels, std::back_inserter(values));
    for (const Trajectory& trajectory : panel->trajectories) {
      std::ranges::copy(observed_in(trajectory.states), std::back_inserter(values));
    }
  }
  return values;
}

// Those of amounts, or of shares, marks and percentages, which may have a sign.
std::optional<Range> usual_bounds(TransformKind kind, const std::vector<double>& values) {
  const auto [least, most] = std::ranges::minmax(values);
  if (kind == TransformKind::kLog) return least >= 0 ? std::optional(Range{0}) : std::nullopt;
  for (const double top : {1.0, 10.0, 100.0}) {
    if (-top <= least && most <= top) return Range{least >= 0 ? 0 : -top, top};
  }
  return {};
}

// A bound itself has no place on the scale. So one that was given as an answer moves out by half
// its distance from the nearest other answer.
Transform transform_within(TransformKind kind, Range bounds, const std::vector<double>& values) {
  const auto margin = [&](double bound) {
    if (std::ranges::count(values, bound) == 0) return 0.0;
    double nearest = kUnlimited;
    for (const double value : values) {
      if (value != bound) nearest = std::min(nearest, std::abs(value - bound));
    }
    return nearest / 2;
  };
  return {kind, {bounds.low - margin(bounds.low), bounds.high + margin(bounds.high)}};
}

Range parse_bounds(TransformKind kind, std::string_view text) {
  const std::size_t dots = text.find("..");
  const bool has_two = dots != std::string_view::npos;
  const Range bounds{
      parse_number(trim(text.substr(0, dots))).value_or(kMissing),
      has_two ? parse_number(trim(text.substr(dots + 2))).value_or(kMissing) : kUnlimited};
  const bool needs_two = kind == TransformKind::kLogit;
  if (has_two != needs_two || !(bounds.low < bounds.high) ||
      !std::isfinite(needs_two ? bounds.high - bounds.low : bounds.low)) {
    refuse("--scale-bounds ('data.scale_bounds') is '{}', but must be {}", printable(text),
           needs_two ? "a rising range such as 0..100 for --scale logit"
                     : "one number, the lower bound, for --scale log");
  }
  return bounds;
}

Transform stated_transform(TransformKind kind, std::string_view bounds,
                           const std::vector<double>& values) {
  if (!bounds.empty()) return transform_within(kind, parse_bounds(kind, bounds), values);
  // A negative amount is named when the panel is scaled.
  if (kind == TransformKind::kLog) return transform_within(kind, {0}, values);
  const std::optional<Range> usual = usual_bounds(kind, values);
  if (!usual) {
    refuse("the answers run from {} to {}, so --scale logit needs --scale-bounds LOW..HIGH",
           std::ranges::min(values), std::ranges::max(values));
  }
  return transform_within(kind, *usual, values);
}

// So few different answers are the levels of a scale, or states, whose spacing is given.
bool are_few(const std::vector<double>& values) {
  constexpr std::size_t kMostLevels = 21;  // From -10 to 10, or by fives from 0 to 100.
  std::set<double> different;
  for (const double value : values) {
    different.insert(value);
    if (different.size() > kMostLevels) return false;
  }
  return true;
}

double variance_of(const std::vector<double>& values) {
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / values.size();
  double squares = 0;
  for (const double value : values) squares += std::pow(value - mean, 2);
  return squares / (values.size() - 1.0);
}

// Whether the two outer tenths of the range hold clearly more first answers than an even spread
// would put there. Elsewhere log-odds are nearly linear, and their slight bend would only stand in
// for whatever the plain model lacks, such as a confidence bound.
bool crowd_against(Range bounds, const std::vector<const Panel*>& panels) {
  constexpr double kOuterShare = 0.2;
  constexpr double kStandardErrors = 2;
  const double rim = kOuterShare / 2 * (bounds.high - bounds.low);
  const Range inside{bounds.low + rim, bounds.high - rim};
  double all = 0;
  double outer = 0;
  for (const Panel* panel : panels) {
    for (const Trajectory& trajectory : panel->trajectories) {
      for (const double first : trajectory.anchors()) {
        if (is_missing(first)) continue;
        ++all;
        if (!inside.contains(first)) ++outer;
      }
    }
  }
  return outer - all * kOuterShare >
         kStandardErrors * std::sqrt(all * kOuterShare * (1 - kOuterShare));
}

double typical_move(const Trajectory& trajectory) {
  std::vector<double> sizes;
  for (const auto& [agent, from, to] : answer_pairs(trajectory.states)) {
    const double size = std::abs(trajectory.states[to][agent] - trajectory.states[from][agent]);
    if (size > 0) sizes.push_back(size);
  }
  return median_of(std::move(sizes));
}

// Independent answers that fill a range evenly look logistic, though nobody averages them. Their
// typical move is about as large as their spread.
bool opinions_persist(const std::vector<Panel>& panels) {
  std::vector<double> ratios;
  for (const Panel& panel : panels) {
    for (const Trajectory& trajectory : panel.trajectories) {
      const double spread = opening_of(trajectory).spread;
      if (spread > 0) ratios.push_back(typical_move(trajectory) / spread);
    }
  }
  return median_of(std::move(ratios)) < 0.5;
}

// Trajectories need units of their own where the spreads of their first answers typically differ
// twofold beyond chance, and where dividing by them makes the moves much more alike. By chance, the
// log of the spread of n answers has a variance below 1 / (n - 1).
bool differ_in_size(const std::vector<Panel>& panels, const Transform& transform) {
  std::vector<double> spreads;  // These three hold logarithms.
  std::vector<double> moves;
  std::vector<double> ratios;
  double chance = 0;
  for (const Panel& panel : panels) {
    for (const Trajectory& trajectory : scale_panel(panel, Scale{transform}).trajectories) {
      const Opening opening = opening_of(trajectory);
      const double move = typical_move(trajectory);
      if (opening.spread == 0 || move == 0) continue;
      spreads.push_back(std::log(opening.spread));
      moves.push_back(std::log(move));
      ratios.push_back(moves.back() - spreads.back());
      chance += 1.0 / (opening.answers - 1);
    }
  }
  return spreads.size() > 1 &&
         variance_of(spreads) - chance / spreads.size() > std::pow(std::numbers::ln2, 2) &&
         2 * variance_of(ratios) < variance_of(moves);
}

// Many answers at a bound show a floor or a ceiling, at which opinions stop and do not slow down.
bool pile_up_at(Range bounds, const std::vector<double>& values) {
  constexpr double kMostAtBounds = 0.05;
  return std::ranges::count(values, bounds.low) + std::ranges::count(values, bounds.high) >
         kMostAtBounds * values.size();
}

// Such answers say only that the bound was near.
void drop_answers_at(Range bounds, std::vector<Panel>& panels) {
  const auto is_bound = [&](double value) { return value == bounds.low || value == bounds.high; };
  for (Panel& panel : panels) {
    for (Trajectory& trajectory : panel.trajectories) {
      for (State& state : trajectory.states) std::ranges::replace_if(state, is_bound, kMissing);
    }
  }
}

Scale found_scale(const std::vector<const Panel*>& given, const std::vector<double>& values) {
  if (!given.front()->answers.levels.empty() || are_few(values)) return {};
  std::vector<Panel> panels;
  for (const Panel* panel : given) {
    Panel& tame = panels.emplace_back(Panel{panel->agents});
    for (const Trajectory& trajectory : panel->trajectories) {
      drop_wild_answers(tame.trajectories.emplace_back(Trajectory{.states = trajectory.states}));
    }
  }
  std::vector<Scale> scales(1);
  for (const TransformKind kind : {TransformKind::kLog, TransformKind::kLogit}) {
    const std::optional<Range> bounds = usual_bounds(kind, values);
    if (!bounds || pile_up_at(*bounds, values)) continue;
    if (kind == TransformKind::kLogit &&
        !(crowd_against(*bounds, given) && opinions_persist(panels))) {
      continue;
    }
    drop_answers_at(*bounds, panels);
    scales.push_back({transform_within(kind, *bounds, values)});
  }
  for (Scale& scale : scales) scale.by_trajectory = differ_in_size(panels, scale.transform);
  if (scales == std::vector<Scale>(1)) return {};

  Scale best;
  std::optional<ScaleEvidence> best_evidence;
  for (const Scale& scale : scales) {
    ScaleEvidence evidence(panels, scale);
    // Exact data need no common size of noise, and units would upset a bound that agents share.
    if (evidence.is_exact()) return {scale.transform};
    if (best_evidence) {
      // Crowded first answers made log-odds a candidate, and must not count for them twice.
      const bool with_first_answers = scale.transform.kind != TransformKind::kLogit;
      const auto gain = evidence.gain_over(*best_evidence, with_first_answers);
      // A transform is no more to assume than units for each trajectory, which it may replace.
      const bool is_as_simple = best.by_trajectory && !scale.by_trajectory;
      if (is_as_simple ? gain.total <= 0 : !gain.is_clear()) continue;
    }
    best = scale;
    best_evidence = std::move(evidence);
  }
  return best;
}

}  // namespace
}  // namespace io

Scale choose_scale(const std::vector<const Panel*>& panels, Scaling scaling,
                   std::string_view bounds) {
  const bool is_stated = scaling == Scaling::kLog || scaling == Scaling::kLogit;
  if (!bounds.empty() && !is_stated) {
    io::refuse("--scale-bounds ('data.scale_bounds') needs --scale log or --scale logit");
  }
  if (!is_stated && scaling != Scaling::kAuto) return {};
  const std::vector<double> values = io::answers_in(panels);
  if (values.empty()) return {};
  if (!is_stated) return io::found_scale(panels, values);
  const auto kind = scaling == Scaling::kLog ? Transform::Kind::kLog : Transform::Kind::kLogit;
  return {io::stated_transform(kind, bounds, values)};
}

}  // namespace opinfer
