#include "timeline.hpp"

#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "opinfer/io/csv.hpp"
#include "text/names.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

// In steps. The first allows for rounded times and for summer time.
constexpr double kFoundStepSlack = 0.05;
constexpr double kGivenStepSlack = 0.35;
constexpr double kRoundingSlack = 1e-5;

struct Period {
  std::string_view name;
  TimeStep step;
};

constexpr std::array<Period, 8> kPeriods = {{{"second", {TimeStep::Unit::kDays, 1.0 / 86'400}},
                                             {"minute", {TimeStep::Unit::kDays, 1.0 / 1440}},
                                             {"hour", {TimeStep::Unit::kDays, 1.0 / 24}},
                                             {"day", {TimeStep::Unit::kDays, 1, 1}},
                                             {"week", {TimeStep::Unit::kDays, 7, 1}},
                                             {"month", {TimeStep::Unit::kMonths, 1, 1}},
                                             {"quarter", {TimeStep::Unit::kMonths, 3, 3}},
                                             {"year", {TimeStep::Unit::kMonths, 12, 12}}}};

}  // namespace

TimeStep parse_time_step(std::string_view text) {
  if (text.empty()) return {};
  if (text == "next") return {TimeStep::Unit::kNext};
  if (const double size = parse_number(text).value_or(0); size > 0)
    return {TimeStep::Unit::kPlain, size};

  const std::size_t word = std::ranges::find_if(text, is_letter) - text.begin();
  const double count = word == 0 ? 1 : parse_number(trim(text.substr(0, word))).value_or(0);
  std::string name = fold(text.substr(word));
  if (name.ends_with('s')) name.pop_back();
  const auto* period = std::ranges::find(kPeriods, name, &Period::name);
  if (count < 1 || period == kPeriods.end()) {
    refuse(
        "the time step is '{}', but must be a number above 0, a period such as 'month' or "
        "'2 weeks', or 'next'",
        printable(text));
  }
  return {period->step.unit, count * period->step.size, period->step.calendar};
}

Timeline::Timeline(const std::vector<std::string>& labels, PlaceOf place,
                   const TableOptions& options, Order order,
                   const std::vector<std::vector<int>>& trajectories)
    : labels_(labels),
      place_(std::move(place)),
      step_(parse_time_step(options.time_step)),
      positions_(labels.size()) {
  std::iota(positions_.begin(), positions_.end(), 0);
  if (!options.time_order.empty()) {
    follow_list(options.time_order);
  } else if (order == Order::kByMeaning) {
    moments_ = read_moments(labels, place_, options.date_order);
    order_is_assumed_ = !share_an_axis();
    if (order_is_assumed_) moments_.clear();
  }
  if (moments_.empty()) {
    if (step_.unit != TimeStep::Unit::kNext) step_ = {TimeStep::Unit::kPlain};
    return;
  }
  place_on_axis();
  if (step_.unit == TimeStep::Unit::kAuto) {
    find_step(trajectories);
  } else if (step_.unit != TimeStep::Unit::kNext) {
    bin_events(trajectories);
  }
}

void Timeline::follow_list(const std::vector<std::string>& list) {
  Names order;
  for (const std::string& item : list) {
    const bool whole = std::ranges::find(labels_, item) != labels_.end();
    for (const std::string& label : whole ? std::vector{item} : split(item, ',')) order.add(label);
  }
  for (int k = 0; k < labels_.size(); ++k) {
    positions_[k] = order.find(labels_[k]);
    if (positions_[k] < 0) {
      refuse("{}: the time '{}' is not in --time-order; add it, or leave it out with --where",
             place_(k), printable(labels_[k]));
    }
  }
}

// Throws where most labels do and a few do not, which is more likely a slip than a design.
bool Timeline::share_an_axis() const {
  std::map<std::string, std::vector<int>> axes;
  for (int k = 0; k < moments_.size(); ++k) axes[axis_of(moments_[k])].push_back(k);
  for (const auto& [axis, members] : axes) {
    if (axis.empty() || 2 * members.size() <= moments_.size()) continue;
    if (members.size() == moments_.size()) return true;
    if (step_.unit == TimeStep::Unit::kNext) return false;
    int odd = 0;
    while (odd < members.size() && members[odd] == odd) ++odd;
    refuse(
        "{}: the time '{}' is not valid, or not of the same kind as '{}'; mend it, leave it out "
        "with --where "
        "COL!=VALUE or --ignore COL, or list the times with --time-order",
        place_(odd), printable(labels_[odd]), printable(labels_[members[0]]));
  }
  return false;
}

// On the same day of each month, or on the last of one that is too short.
bool Timeline::dates_are_monthly() const {
  int day = 1;
  for (const Moment& moment : moments_) {
    if (moment.date.precision != Date::Precision::kDay) return true;
    day = std::max(day, moment.date.day);
  }
  return std::ranges::all_of(moments_, [&](const Moment& moment) {
    return moment.date.day == std::min(day, moment.date.days_in_month()) &&
           moment.date.seconds == moments_[0].date.seconds;
  });
}

void Timeline::place_on_axis() {
  using Unit = TimeStep::Unit;
  const bool dated = moments_[0].kind == Moment::Kind::kDate;
  if (!dated && (step_.unit == Unit::kDays || step_.unit == Unit::kMonths)) {
    refuse("{}: --time-step is a period, but the time '{}' is no date; give a plain number",
           place_(0), printable(labels_[0]));
  }
  in_months_ =
      dated && (step_.unit == Unit::kMonths || (step_.unit != Unit::kDays && dates_are_monthly()));
  for (std::size_t k = 0; k < moments_.size(); ++k) positions_[k] = position_of(moments_[k]);
}

double Timeline::position_of(const Moment& moment) const {
  const Date& date = moment.date;
  double position = in_months_ ? date.months() : moment.value;
  if (step_.calendar == 0) return position;
  if (!in_months_) position = Date{date.year, date.month, date.day}.days();
  return std::floor(position / step_.calendar) * step_.calendar;
}

// Between successive times of each trajectory, rising.
std::vector<double> Timeline::distances(const std::vector<std::vector<int>>& trajectories) const {
  std::vector<double> found;
  for (std::vector<int> times : trajectories) {
    std::ranges::sort(times, {}, [&](int time) { return positions_[time]; });
    for (std::size_t k = 1; k < times.size(); ++k) {
      const double distance = positions_[times[k]] - positions_[times[k - 1]];
      const double rounding = 4e-16 * std::abs(positions_[times[k]]);  // 0.3 against 0.1 + 0.2
      if (distance > rounding) found.push_back(distance);
    }
  }
  std::ranges::sort(found);
  return found;
}

// The typical one among the shortest distances; the longer ones span gaps.
void Timeline::find_step(const std::vector<std::vector<int>>& trajectories) {
  const std::vector<double> found = distances(trajectories);
  if (found.empty()) return;
  const auto shortest = std::ranges::upper_bound(found, 1.5 * found[0]) - found.begin();
  step_.size = found[(shortest - 1) / 2];
}

// Where times are often closer than a step, they are events, and each belongs to the period in
// which it falls: a minute of the clock, or a week from Monday.
void Timeline::bin_events(const std::vector<std::vector<int>>& trajectories) {
  const std::vector<double> found = distances(trajectories);
  if (found.empty() || found[found.size() / 4] > (1 - kGivenStepSlack) * step_.size) return;
  constexpr double kFirstMonday = 4;  // In days since 1970-01-01.
  const bool weeks = step_.unit == TimeStep::Unit::kDays && std::fmod(step_.size, 7) == 0;
  const double origin = weeks ? kFirstMonday : 0;
  for (double& position : positions_) {
    position = origin + std::floor((position - origin) / step_.size + kRoundingSlack) * step_.size;
  }
  binned_ = true;
}

std::vector<double> Timeline::positions_of(const std::vector<std::string>& others,
                                           const PlaceOf& place,
                                           const std::string& date_order) const {
  std::vector<std::string> all = labels_;
  all.insert(all.end(), others.begin(), others.end());
  const int own = static_cast<int>(labels_.size());
  const std::vector<Moment> moments = read_moments(
      all, [&](int k) { return k < own ? place_(k) : place(k - own); }, date_order);
  const auto has_number = [](const Moment& moment) {
    return moment.kind == Moment::Kind::kNumber || moment.kind == Moment::Kind::kNumbered;
  };
  // So that the round "2" of a log is the column "guess_2".
  std::map<std::string, double> by_label;
  std::map<double, double> by_number;
  for (int k = 0; k < own; ++k) {
    by_label[fold(labels_[k])] = positions_[k];
    if (has_number(moments[k])) by_number[moments[k].value] = positions_[k];
  }
  std::vector<double> positions(others.size(), kMissing);
  for (int k = 0; k < others.size(); ++k) {
    const Moment& moment = moments[own + k];
    if (!moments_.empty()) {
      const bool alike =
          has_number(moment) ? has_number(moments_[0]) : moment.kind == moments_[0].kind;
      if (alike) positions[k] = position_of(moment);
    } else if (has_number(moment) && by_number.size() == own) {
      const auto found = by_number.find(moment.value);
      positions[k] = found == by_number.end() ? -kUnlimited : found->second;
    } else if (by_label.contains(fold(others[k]))) {
      positions[k] = by_label[fold(others[k])];
    }
  }
  return positions;
}

int Timeline::step_at(double position, const std::vector<int>& times,
                      const std::vector<int>& steps) const {
  const bool sized = step_.unit != TimeStep::Unit::kNext;
  if (sized) position += kRoundingSlack * step_.size;
  const auto after =
      std::ranges::upper_bound(times, position, {}, [&](int time) { return positions_[time]; });
  if (after == times.begin()) return -1;
  const auto at = after - times.begin() - 1;
  const double since = position - positions_[times[at]];
  if (after == times.end()) return since == 0 || (sized && since < step_.size) ? steps[at] : -1;
  const double in_gap = sized ? std::floor(since / step_.size) : 0;
  return static_cast<int>(
      std::min<double>(steps[at] + in_gap, std::max(steps[at], steps[at + 1] - 1)));
}

double Timeline::steps_between(int earlier, int later, int first) const {
  const double distance = positions_[later] - positions_[earlier];
  if (step_.unit == TimeStep::Unit::kNext) return distance > 0 ? 1 : 0;
  const double steps = distance / step_.size;
  const bool found = step_.unit == TimeStep::Unit::kAuto;
  if (!(std::abs(steps - std::round(steps)) <= (found ? kFoundStepSlack : kGivenStepSlack))) {
    const bool dated = !moments_.empty() && moments_[0].kind == Moment::Kind::kDate;
    refuse(
        "{}: times are unevenly spaced: from '{}' to '{}' is {:.3g} steps of {:.6g}{}; give the "
        "length of a step, as in --time-step {}, or --time-step next to take each time as one "
        "step after the last",
        place_(later), printable(labels_[earlier]), printable(labels_[later]), steps, step_.size,
        !dated       ? ""
        : in_months_ ? " months"
                     : " days",
        dated ? "month" : "1");
  }
  if (found) return std::round(steps);
  // Counted from the first time, so that many short distances still add up.
  const auto since_first = [&](int time) {
    return std::round((positions_[time] - positions_[first]) / step_.size);
  };
  return since_first(later) - since_first(earlier);
}

std::vector<int> Timeline::arrange(std::vector<int>& times) const {
  std::ranges::sort(times, {}, [&](int time) { return std::pair(positions_[time], time); });
  std::vector<int> steps(times.size());
  for (std::size_t k = 1; k < times.size(); ++k) {
    const double total = steps[k - 1] + steps_between(times[k - 1], times[k], times[0]);
    if (!(total <= limits::kSteps)) {
      refuse(
          "{}: the time '{}' lies more than {} steps after '{}', which is the limit; check it, "
          "or give --time-step",
          place_(times[k]), printable(labels_[times[k]]), limits::kSteps,
          printable(labels_[times[0]]));
    }
    steps[k] = static_cast<int>(total);
  }
  return steps;
}

std::string Timeline::label_after(int time, int steps) const {
  if (moments_.empty()) return fmt::format("{}+{}", labels_[time], steps);
  const Moment& known = moments_[time];
  const double position = positions_[time] + steps * step_.size;
  if (in_months_) return month_text(static_cast<int>(std::lround(position)), known.date.precision);
  if (known.kind == Moment::Kind::kDate) return day_text(position);
  return fmt::format("{}{:.14g}{}", known.prefix, position, known.suffix);
}

}  // namespace opinfer::io
