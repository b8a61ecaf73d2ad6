#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "moments.hpp"
#include "opinfer/io/table.hpp"

namespace opinfer::io {

// The value of --time-step.
struct TimeStep {
  enum class Unit : std::int8_t { kAuto, kNext, kPlain, kDays, kMonths };

  Unit unit = Unit::kAuto;
  double size = 1;
  double calendar = 0;  // Times are rounded down to a multiple of this; 0 leaves them.
};

TimeStep parse_time_step(std::string_view text);  // Throws InputError.

// Puts the labels of times in order, and counts the steps between them.
class Timeline {
 public:
  enum class Order : std::int8_t { kByMeaning, kAsListed };

  // Each of `trajectories` holds indices of `labels`. All share one length of a step.
  Timeline(const std::vector<std::string>& labels, PlaceOf place, const TableOptions& options,
           Order order, const std::vector<std::vector<int>>& trajectories);

  // Nothing in the labels gave their order, so it is that of the file.
  bool order_is_assumed() const { return order_is_assumed_; }

  // Sorts `times`, and gives for each the steps since the first. Throws InputError where that is no
  // whole number.
  std::vector<int> arrange(std::vector<int>& times) const;

  // Rises with the time, also within one step.
  double exact(int time) const {
    return moments_.empty() ? positions_[time] : moments_[time].value;
  }

  // The label of a state: that of its time, or the start of its period where times were binned.
  std::string label_of(int time) const { return binned_ ? label_after(time, 0) : labels_[time]; }

  // Where the times of another file lie among these; NaN for one that is of another kind.
  std::vector<double> positions_of(const std::vector<std::string>& others, const PlaceOf& place,
                                   const std::string& date_order) const;

  // The step in which a position falls, given the results of arrange(); -1 where there is none.
  int step_at(double position, const std::vector<int>& times, const std::vector<int>& steps) const;

  // A label for the time that lies some steps after a known one.
  std::string label_after(int time, int steps) const;

 private:
  void follow_list(const std::vector<std::string>& list);
  bool share_an_axis() const;
  void place_on_axis();
  double position_of(const Moment& moment) const;
  void bin_events(const std::vector<std::vector<int>>& trajectories);
  std::vector<double> distances(const std::vector<std::vector<int>>& trajectories) const;
  bool dates_are_monthly() const;
  void find_step(const std::vector<std::vector<int>>& trajectories);
  double steps_between(int earlier, int later, int first) const;

  const std::vector<std::string>& labels_;
  PlaceOf place_;
  TimeStep step_;
  std::vector<Moment> moments_;  // Empty where the labels mean nothing.
  std::vector<double> positions_;
  bool in_months_ = false;
  bool binned_ = false;
  bool order_is_assumed_ = false;
};

}  // namespace opinfer::io
