#pragma once

#include <array>
#include <vector>

#include "start/survey/regression.hpp"

namespace opinfer::posterior::search {

inline constexpr std::array kSigns{1, -1};  // Arrays "by sign" are in this order.

// What the survey believes of one agent.
struct Member {
  Regression regression;
  bool takes_part;  // False for one who has no open pair, or nothing to explain.
  bool may_be_negative;
  ErrorLaw errors;
  std::vector<Site> own;  // One for each of its own terms.
  double degree = 0;      // Expected, with the neighbours who are not listed.
  double missing = 0;     // Those alone.
  Regression::Fit fit;
};

// What all agents have in common. It starts broad, and is learned by expectation-maximisation.
class SharedLaws {
 public:
  explicit SharedLaws(const Problem& problem);

  // Puts an agent at the prior.
  void introduce(Member& member) const;
  // The law of an edge's coefficient: a strength, shared out among the agent's neighbours.
  Normal slab(const Member& member, int sign) const;
  double prior_log_odds(int sign) const;
  double noise() const { return noise_; }  // The typical variance.

  // Counts one end of a pair towards the next update_edges().
  void count_edge(const Member& member, int sign, Normal coefficient, double probability);
  void update_edges(const std::vector<Member>& members);
  // From the members' last fits: their errors and own terms, and the laws of those.
  void update_members(std::vector<Member>& members);

 private:
  struct SpikeAndSlab {
    double share;
    Normal slab;
  };

  void update_errors(Member& member) const;
  void update_own_terms(std::vector<Member>& members);

  double possible_ends_ = 0;
  double least_noise_;
  double noise_;
  double correlation_ = 0;
  std::array<double, 2> density_;  // These three by sign.
  std::array<Normal, 2> strength_;
  std::array<Mixture, 2> counted_;
  std::vector<SpikeAndSlab> own_laws_;
};

}  // namespace opinfer::posterior::search
