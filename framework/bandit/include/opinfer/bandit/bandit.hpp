#pragma once

// The search of Xing, Sun and Johansson. Each agent plays its own bandit, whose arms are the
// candidate rules; a pull refines the agent's neighbours under that rule.

#include <functional>
#include <span>

#include "opinfer/plugin/plugin.hpp"

namespace opinfer {

// One agent's turn. The arms are the rules that it may follow, simplest first.
struct ArmChoice {
  std::span<const double> q;   // A running mean of -log(validation error), for each arm.
  std::span<const int> pulls;  // How often each arm has been chosen.
  int best = 0;                // The arm of greatest q; ties go to fewer edges, then to the first.
  int iteration = 1;           // From 1 on.
  Random& random;              // For this turn alone.

  int arms() const { return static_cast<int>(q.size()); }
};

// Gives the arm to pull. It is called from several threads at once.
using ArmPolicy = std::function<int(const ArmChoice&)>;

// The defaults are the paper's, where it gives one.
struct BanditOptions {
  // Algorithm 9 instead of 5: all constraints, least squares on fixed supports, and a step that
  // settles edges on which two agents disagree.
  bool plus = false;
  int iterations = 20;
  double graph_exploration = 0.2;
  double edge_probability = 0;  // In a random graph; 0 means 1.1 log(n) / n.
  double step_size = 0.1;
  bool keep_best = true;
  int budget = 20;
  double edge_threshold = 1e-6;
  double train_fraction = 0.8;
  double error_floor = 1e-12;
  double fit_tolerance = 0.01;
};

// The estimate has the traces "q" and "validation_error", from iteration 0 on.
Estimate run_bandit(const LearnRequest& request, const BanditOptions& options,
                    const ArmPolicy& policy);

// Offers a strategy that is run_bandit with your policy. The loop's options join those in `info`,
// with the given defaults; where these have no iterations, the search's own options are left out.
void add_bandit(Plugin& plugin, StrategyInfo info, const BanditOptions& defaults,
                std::function<ArmPolicy(const Options&)> make_policy = {});

// The paper's policy, and its option: the best arm, but now and then any arm.
OptionSpec rule_exploration_option(double default_value);
ArmPolicy best_or_random(const Options& options);

}  // namespace opinfer
