#pragma once

#include <vector>

#include "opinfer/io/scaling.hpp"

namespace opinfer::io {

// How well a plain model of averaging on one scale explains a sample of the answers. With y the
// opinion that the scale makes of the value v,
//
//   y_i(first) = the group's median at that time + e,
//   y_i(next) - y_i(t) = sum over a few j of w_ij (y_j(t) - y_i(t)) + e,
//
// where j may also stand for the group's mean, or for the agent's own first or mean answer. The
// errors e follow Student's law. An answer's density is that of its error times dy/dv, so that all
// scales are judged on the same numbers (Box and Cox, 1964).
class ScaleEvidence {
 public:
  // The panels are in the user's values.
  ScaleEvidence(const std::vector<Panel>& panels, const Scale& scale);

  // Whether so many moves are explained to the last digits that this must be the scale.
  bool is_exact() const;

  // The log likelihood ratio against another scale.
  struct Gain {
    double total = 0;
    double standard_error = kUnlimited;

    // Whether it justifies leaving a simpler scale.
    bool is_clear() const;
  };

  // The rival's evidence must be from the same panels.
  Gain gain_over(const ScaleEvidence& rival, bool with_first_answers) const;

 private:
  struct Answer {
    int course;  // Answers of one agent in one trajectory share this number.
    int stage;   // 0 for a first answer, and then 1 + log2 of the number of the move.
    double error;
    double log_density;
  };

  void add_agent(const Panel& values, const Panel& opinions, int agent);
  void add_error_densities();

  std::vector<Answer> answers_;
  int courses_ = 0;
  int moves_ = 0;
  int exact_moves_ = 0;
};

}  // namespace opinfer::io
