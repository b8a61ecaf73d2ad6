#pragma once

#include <array>
#include <vector>

#include "model/state.hpp"

namespace opinfer::posterior {

// The law of the graph. Negative links run among some of the agents, with a density of their own.
// Each other pair is linked with the log odds β + p_i + p_j, for a base β and the agents'
// popularities p. A linked pair is mutual with a learned chance, and otherwise runs either way.
// This block owns β, the p and that chance. See docs/model.md, "The graph".
class GraphPrior : public Block {
 public:
  explicit GraphPrior(ChainState& state);

  std::string name() const override { return "graph_prior"; }
  double log_density() override;
  void draw_from_prior(Random& random) override;
  void update(Random& random) override;
  std::vector<Parameter*> parameters() override;
  void refresh() override;
  void report(Statistics& statistics) override;

  // Counts the state's pairs anew. From then on, count() must be told of each change.
  void recount();
  void count(const Pair& pair, PairState state, int more);
  // log P(state) - log P(absent), for a pair that is not counted at present.
  double log_odds(const Pair& pair, PairState state);
  double log_probability_of_graph() const;
  void draw_graph(Random& random);

 private:
  static constexpr int kGrades = Priors::kPopularities.size();

  struct Member {
    int grade = 0;   // Of popularity.
    int degree = 0;  // In positive links.
    int negative_degree = 0;
    // Not all pairs can be linked. Two agents count as a pair by the product of these.
    double exposure = 0;
  };

  double positive_log_odds(const Pair& pair) const;
  std::array<std::array<double, 2>, 2> density_laws() const;
  double log_base_prior() const;
  double log_positive_part() const;
  double log_negative_part(int members, int links) const;
  double log_direction_part() const;
  void draw_grades(Random& random);

  ChainState& state_;
  const Priors& priors_;
  bool directed_;
  bool learns_direction_;
  bool is_pooled_;  // Whether a study has given β a normal prior in the place of its own.
  double pair_count_;
  std::array<double, 2> negative_counts_{1,
                                         1};  // A priori, of agents with such a link and without.

  Parameter base_;
  Parameter reciprocity_;
  std::vector<Member> members_;
  std::array<double, 2> log_direction_{};  // Of each one-way state, and of the mutual one.

  int positive_links_ = 0;
  std::array<int, 2> by_direction_{};
  int negative_members_ = 0;
  std::vector<const Pair*> negative_links_;
  std::array<double, 3> log_one_more_negative_{};  // By the members that it adds, or kMissing.
};

}  // namespace opinfer::posterior
