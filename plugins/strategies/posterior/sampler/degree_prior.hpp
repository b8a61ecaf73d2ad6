#pragma once

#include <array>
#include <vector>

#include "opinfer/core/random.hpp"
#include "sampler/population.hpp"
#include "sampler/search_space.hpp"

namespace opinfer::posterior {

// The prior on positive edges. The log odds of a pair are a learned base plus the popularity of
// its two ends. Most agents have none, and a few may be hubs.
class DegreePrior {
 public:
  DegreePrior(const Problem& problem, const SearchSpace& space);

  // Records one edge more or less, and returns the change in the log prior.
  double change(const Pair& pair, int more);
  // Draws every agent's popularity, and the base.
  void update(Random& random);
  double log_prior() const { return log_density(base_.value); }
  Learned& base() { return base_; }
  double typical_log_odds() const { return base_.value; }  // Of a pair without a hub.
  double density() const { return (edges_ + 1) / (pair_count_ + 2); }

 private:
  static constexpr int kGrades = 8;

  struct Agent {
    int grade = 0;  // Of popularity.
    int degree = 0;
    // Not all pairs can have an edge. Two agents count as a pair by the product of these.
    double exposure = 0;
  };

  bool is_given(const Pair& pair) const {
    return !pair.may_be_absent && is_present(knowledge_.edge(pair.source, pair.target));
  }
  double log_base_prior(double base) const;
  double log_density(double base) const;
  void draw_grade(Agent& agent, Random& random);

  std::vector<Agent> agents_;
  std::array<double, kGrades> exposure_of_grade_{};
  std::array<double, kGrades> log_share_of_grade_{};
  const Knowledge& knowledge_;
  double pair_count_;
  double edges_ = 0;
  Learned base_;
};

}  // namespace opinfer::posterior
