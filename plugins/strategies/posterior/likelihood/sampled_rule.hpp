#pragma once

#include <memory>
#include <vector>

#include "likelihood/conditional_evidence.hpp"
#include "sampler/search_space.hpp"

namespace opinfer::posterior {

// A rule whose evidence has no closed form, within one chain. Every agent holds values for it,
// whether it follows the rule or not, and for every candidate's weight, whether linked or not. The
// search then asks for the evidence given those values (Kuo and Mallick 1998; Carlin and Chib
// 1995), and Metropolis steps renew them in between. Each coordinate has the prior
//
//   z_i ~ N(mean, deviation²),   mean ~ N(0, 1.5²),   log deviation ~ N(log 0.4, 1),
//
// and a shared one has z_i = mean.
class SampledRule {
 public:
  // How an agent stands: its links, and the log of what all other rules together make of them,
  // relative to this rule's share. That is unlimited where it cannot follow this rule.
  struct Standing {
    Links links;
    double rivals;
  };

  SampledRule(const Problem& problem, const SearchSpace& space, int rule, const RulePrior& prior,
              const StateShocks& shocks, double& work);

  ConditionalEvidence& evidence(int agent) { return *members_[agent].evidence; }
  // Of the agent's links, as of the last update.
  double log_evidence(int agent) const { return members_[agent].log_evidence; }
  // Whether the rule was too far behind, at the last update, to be worth asking about other links.
  bool is_dormant(int agent) const { return members_[agent].dormant; }

  // Renews all values. In a rehearsal each agent's are fitted as if it followed the rule, so that
  // the rule is at its best when it has to compete.
  void update(const std::vector<Standing>& standings, bool rehearsal, Random& random);

  // Given that the agent follows the rule: a draw, or without `random` the posterior mean.
  void explain(int agent, const Links& links, Random* random, Explanation& explanation);

 private:
  // A step size that adapts, since the data may pin a number to any number of digits.
  class Reach {
   public:
    double draw(Random& random) const;
    void adapt(bool accepted, double rate);

   private:
    double size_ = 1;
  };

  struct Member {
    std::unique_ptr<ConditionalEvidence> evidence;
    std::vector<double> z;
    std::vector<Reach> reach;  // By coordinate, and last for the weights.
    Standing standing{};
    double log_evidence = 0;
    bool dormant = false;
    bool firm = false;     // All its rivals are as far behind.
    bool settled = false;  // On its posterior mean, once the chain has ended.

    bool is_barred() const { return standing.rivals == kUnlimited; }
  };

  struct Law {
    double mean = 0;
    double deviation = 0;
    double recent_mean = 0;  // A moving average.
    Reach shift;
    Reach stretch;
  };

  static double evaluate(Member& member);
  void step_member(Member& member, double rivals, double rate, Random& random);
  void redraw_member(Member& member, Random& random);
  void settle(Member& member, Random random);
  void draw_law(int k, Random& random);
  void move_together(int k, bool stretch, bool alone, double rate, Random& random);

  Coordinates coordinates_;
  bool is_discrete_;
  bool may_have_links_;
  std::vector<Member> members_;
  std::vector<Law> laws_;
};

}  // namespace opinfer::posterior
