#pragma once

#include <optional>
#include <vector>

#include "opinfer/core/estimate.hpp"
#include "problem/data_scale.hpp"

namespace opinfer::posterior {

// How opinions became answers: the scale, its ends, and the round numbers on which answers heap.
// All of it is found in the user's values. See docs/model.md, "The record".
class Record {
 public:
  Record(const Panel& panel, const DataScale& data_scale);

  // The ways to round an opinion: 0 is to the scale or the grid, if any, and each other to a heap.
  int roundings() const { return 1 + static_cast<int>(model_.heaps.size()); }
  double answer(const Trajectory& trajectory, double opinion, int rounding) const;
  // The opinions that give this answer; nothing where that rounding cannot.
  std::optional<Range> cell(const Trajectory& trajectory, double answer, int rounding) const;
  bool is_at_end(const Trajectory& trajectory, double answer) const;

  // The typical widths of a cell, in spreads.
  double finest_cell() const { return step_ / typical_spread_; }
  double coarsest_cell() const {
    return (model_.heaps.empty() ? step_ : model_.heaps.back()) / typical_spread_;
  }
  const RecordModel& model() const { return model_; }
  const Range& ends() const { return ends_; }

 private:
  struct Given {
    double value;
    double spread;  // Around this value.
    bool is_new;    // Whether it differs from the agent's last answer.
    bool opens;
  };

  std::vector<Given> answers_in(const Panel& panel) const;
  void find_scale(const std::vector<Given>& answers);
  void find_heaps(const std::vector<Given>& answers);
  int end_of(double value) const;  // -1 at the floor and 1 at the ceiling.

  double spread_;
  double typical_spread_ = 1;  // In the user's values, as are the next three.
  double step_ = 0;
  Range ends_;
  double origin_ = 0;  // A value on the grid.
  RecordModel model_;
};

}  // namespace opinfer::posterior
