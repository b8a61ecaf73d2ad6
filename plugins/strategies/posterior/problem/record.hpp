#pragma once

#include <vector>

#include "opinfer/core/estimate.hpp"
#include "problem/data_scale.hpp"

namespace opinfer::posterior {

// What one written answer says of the opinion behind it.
struct Answer {
  double cell = 0;  // The width to which it was rounded, in spreads. Its variance is cell² / 12.
  int end = 0;      // -1 at the floor and 1 at the ceiling, where the opinion may lie beyond.
};

// How opinions became answers: the scale, its ends, and the round numbers on which answers heap.
// All of it is found in the user's values. See docs/model.md, "The record".
class Record {
 public:
  Record(const Panel& panel, const DataScale& data_scale);

  Answer answer(const Trajectory& trajectory, double opinion) const;
  // The standard deviation of the rounding that every answer has, in spreads.
  double least_error() const { return least_error_; }
  const RecordModel& model() const { return model_; }
  const Range& ends() const { return ends_; }

 private:
  struct Heap {
    double step;
    double meant;  // Of the answers on its multiples, the share that is not there by chance.
  };

  struct Given {
    double value;
    double spread;  // Of its trajectory.
    bool is_new;    // Whether it differs from the agent's last answer.
    bool opens;
  };

  std::vector<Given> answers_in(const Panel& panel) const;
  void find_scale(const std::vector<Given>& answers);
  void find_heaps(const std::vector<Given>& answers);
  double cell_of(double value, double spread) const;

  double spread_;
  double step_ = 0;
  Range ends_;
  std::vector<Heap> heaps_;
  double least_error_ = 0;
  RecordModel model_;
};

}  // namespace opinfer::posterior
