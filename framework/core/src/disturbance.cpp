#include "opinfer/core/disturbance.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "opinfer/core/error.hpp"

namespace opinfer {
namespace {

constexpr std::array<std::string_view, 9> kDisturbanceNames{
    "momentum", "trend", "level",      "settling",      "source",
    "shock",    "input", "group_mean", "unseen_members"};

// Who saw whom does not matter here: an outside cause would reach the agent all the same.
double gap_to_others(const Situation& now) {
  double sum = 0;
  int others = -1;
  for (const double opinion : now.opinions) {
    if (is_missing(opinion)) continue;
    sum += opinion - now.own();
    ++others;
  }
  return others > 0 ? sum / others : 0;
}

double series_at(std::span<const double> series, const SeriesLaw& law, const Situation& now) {
  if (now.time < series.size()) return series[now.time];
  if (series.empty() && now.history == nullptr) return law.centre;
  const double last = series.empty() ? expected_start(law, *now.history) : series.back();
  const int since = now.time - std::max<int>(series.size(), 1) + 1;
  return law.centre + std::pow(law.persistence, since) * (last - law.centre);
}

}  // namespace

double expected_start(const SeriesLaw& law, const Trajectory& trajectory) {
  if (!law.starts_at_group) return law.centre;
  for (const State& state : trajectory.states) {
    double sum = 0;
    for (const double opinion : state) sum += is_missing(opinion) ? 0 : opinion;
    const auto present = state.size() - std::ranges::count_if(state, is_missing);
    if (present > 0) return sum / present;
  }
  return law.centre;
}

double Disturbance::feature(const Situation& now, int trajectory) const {
  std::span<const double> known;
  if (trajectory >= 0 && trajectory < unseen.size()) known = unseen[trajectory];
  switch (kind) {
    case Kind::kMomentum:
      return now.own() - now.earlier(now.agent, 1);
    case Kind::kTrend:
      return 1;
    case Kind::kLevel:
      return (now.agent < known.size() ? known[now.agent] : now.anchor) - now.own();
    case Kind::kSettling:
      return now.time == 0 ? gap_to_others(now) : 0;
    case Kind::kSource:
      return series_at(known, law, now) - now.own();
    case Kind::kShock:
      return series_at(known, law, now);
    case Kind::kInput:
      return now.input(input, lead);
    case Kind::kGroupMean:
    case Kind::kUnseen:
      return gap_to_others(now);
  }
  return 0;
}

std::string_view disturbance_name(Disturbance::Kind kind) {
  return kDisturbanceNames[static_cast<int>(kind)];
}

Disturbance::Kind parse_disturbance(std::string_view name) {
  const auto* const found = std::ranges::find(kDisturbanceNames, name);
  if (found == kDisturbanceNames.end()) {
    throw InputError("there is no disturbance '" + std::string(name) + "'; " +
                     suggest(name, {kDisturbanceNames.begin(), kDisturbanceNames.end()}));
  }
  return static_cast<Disturbance::Kind>(found - kDisturbanceNames.begin());
}

double disturbed_move(std::span<const Disturbance> disturbances, const Situation& now,
                      int trajectory) {
  double move = 0;
  for (const Disturbance& disturbance : disturbances) {
    const double coefficient = disturbance.coefficients[now.agent];
    if (coefficient != 0) move += coefficient * disturbance.feature(now, trajectory);
  }
  return move;
}

}  // namespace opinfer
