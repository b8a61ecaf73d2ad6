#pragma once

#include <array>
#include <vector>

#include "opinfer/core/random.hpp"
#include "problem/problem.hpp"
#include "sampler/population.hpp"

// What the agents under one rule have in common. Nothing here is tuned to a generator: each number
// starts from a broad prior and is learned across the agents.
namespace opinfer::posterior {

// With k neighbours, a strength is (typical + the agent's deviation + the edge's) / (k + 1).
struct LinearPrior {
  struct Own {
    Range range;
    double mean;
    double deviation;
    double log_mass;  // Of the normal within the range.
  };

  double typical = 1;
  double agent_variance = 1;
  double edge_variance = 1;
  std::vector<Own> own;
  // What an average gives to its own features it takes from the neighbours, at this rate.
  double own_slope = 0;

  // The log probability that the normal makes so many strengths of one sign all positive.
  double log_all_positive(int count) const;

 private:
  friend class RulePrior;
  // How the own coefficients may shift the typical strength, each shift with its weight.
  std::vector<std::pair<double, double>> shifts_by_own() const;

  mutable std::vector<double> log_all_positive_;  // By count, as far as it was asked for.
};

// A log-logistic law for a confidence bound, in spreads.
class BoundPrior {
 public:
  void set(double log_median, double log_width);

  double below(double log_bound) const;  // The distribution function.
  double quantile(double probability) const;

 private:
  double log_median_ = 0;
  double per_width_ = 1;
};

class RulePrior {
 public:
  RulePrior(const Capabilities& capabilities, const Capability& capability,
            const std::string& name);

  // Call refresh() after changing a value.
  std::vector<Learned>& learned() { return learned_; }
  void refresh();

  const LinearPrior& linear() const { return linear_; }
  const BoundPrior& bound() const { return bound_; }

 private:
  bool is_linear_;
  bool is_average_;
  std::vector<Learned> learned_;
  LinearPrior linear_;
  BoundPrior bound_;
};

// One way in which an agent may be explained.
struct Variant {
  enum Kind {
    kUneven,  // A linear rule with a strength for each edge.
    kEven,    // An average that weighs the agent and all its neighbours alike.
    kBoundedConfidence,
    kGeneral,
    kSampled,  // See SampledRule.
  };

  int rule;  // Into Capabilities::rules.
  Kind kind;

  bool is_linear() const { return kind == kUneven || kind == kEven; }
  bool has_closed_form() const { return kind != kGeneral && kind != kSampled; }
};

struct Priors {
  explicit Priors(const Problem& problem);

  void list_learned(std::vector<Learned*>& list);

  // Draws the shares of the rules, given each agent's variant.
  void draw_shares(const Capabilities& capabilities, const std::vector<int>& variant_of_agent,
                   Random& random);

  std::vector<Variant> variants;
  std::vector<RulePrior> rules;
  // By variant, for an agent without and with negative edges.
  std::array<std::vector<double>, 2> log_share;

 private:
  std::vector<double> draw_concentrations(const std::vector<double>& counts, Random& random);

  // By rule: the log of its expected share, up to a constant. It matters where a study pools it.
  std::vector<Learned> leanings_;

  void set_shares(const Capabilities& capabilities, const std::vector<double>& weights,
                  double evenness);
};

}  // namespace opinfer::posterior
