#pragma once

#include <vector>

#include "opinfer/analysis/held_out.hpp"

namespace opinfer::analysis {

// The hidden updates of a panel, and how well they are forecast. An update leads from one answer to
// the agent's next. An agent with no training step is not examined: no model of it has been
// learned.
class Examination {
 public:
  // `states` are those of discrete data, and otherwise empty. The data and split must outlive it.
  Examination(const Panel& data, const HoldOut& split, std::vector<double> states,
              bool in_user_values);

  bool is_empty() const { return hidden_.empty(); }
  // The likeliest path through a gap would make a forecast of states seem surer than it is.
  bool has_unscored_gaps() const { return has_unscored_gaps_; }
  // Once everyone has come to rest, all errors are rounding and their order means nothing.
  bool at_rest() const;

  // Both estimates were fitted to the training part; `without_network` may be null.
  HeldOutForecast score(const RuleSet& rules, const Estimate& estimate,
                        const Estimate* without_network) const;

 private:
  struct Update {
    int trajectory;
    int step;   // The last of its steps,
    int steps;  // and their number.
    int agent;
    double before;
    double after;
    // For numbers the gap to the group's mean, and for states the group's share in `after`.
    double group;
  };

  struct Losses {
    std::vector<double> by_update;  // Squared errors or log losses.
    int right = 0;                  // How many states were forecast rightly.
  };

  void add_updates(int trajectory);
  double error_of(const Update& update, double forecast) const;
  Losses losses_of(const RuleSet& rules, const Estimate& estimate) const;
  double summarised(const std::vector<double>& losses) const;
  double error_of_moving_to_mean(double rate) const;
  double rate_towards_mean() const;
  double loss_of_redrawing(bool from_group) const;
  std::optional<Range> interval_of_mean(const std::vector<double>& differences) const;

  const Panel& data_;
  const HoldOut& split_;
  std::vector<double> states_;
  Panel bridged_;
  bool in_user_values_;
  bool has_unscored_gaps_ = false;
  std::vector<Update> visible_;
  std::vector<Update> hidden_;  // By trajectory, then by step.
};

}  // namespace opinfer::analysis
