#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "disturbances/disturbances.hpp"
#include "sampler/graph_prior.hpp"

namespace opinfer::posterior {

// The probabilities that a pair is positive and that it is negative.
struct SignOdds {
  double positive = 0;
  double negative = 0;

  double present() const { return positive + negative; }
};

// One Markov chain over signed graphs, and over all that is learned across the agents.
class Chain {
 public:
  Chain(const Problem& problem, const SearchSpace& space, std::vector<int> signs,
        const NoiseStart& noise, std::shared_ptr<const Terms> terms, Random random);
  Chain(const Chain&) = delete;  // The agents point to the workshop.
  Chain& operator=(const Chain&) = delete;

  // Lets the disturbances explain what they can before any edge is added.
  void warm_up(double noise_floor);
  // Visits every open pair, and tries to move edges from one neighbour to another.
  void sweep();
  // From now on a sweep chooses its visits and swaps by a rough linear fit. That pays where the
  // agents have many open pairs.
  void use_informed_moves() { informed_ = true; }
  // Draws each agent's rule and parameters, and from them the priors, disturbances and noise.
  void refresh(double noise_floor, bool learn_density);
  // Switches off one of the shared disturbances that act, in turn, if the agents' evidence is
  // greater without it. refresh() judges it given the drawn weights. On precise data those have
  // made room for it, so that it would stay for ever. This step has no reverse, and is for the
  // annealing only.
  void drop_if_idle(int turn);
  void set_signs(const std::vector<int>& signs);
  // Acts as if so many visits had found these odds. That sets how often the pair is visited, and
  // not what the chain converges to.
  void expect(int pair, SignOdds odds, int visits);
  // Scores every agent anew, after a change of the noise or the disturbances.
  void rescore();

  const std::vector<int>& signs() const { return signs_; }
  // By pair: its probabilities given all else, when it was last visited.
  const std::vector<SignOdds>& conditional_odds() const { return odds_; }
  const std::vector<Explanation>& explanations() const { return explanations_; }
  // By agent and variant, as of the last refresh: log probabilities, not normalised.
  const std::vector<std::vector<double>>& variant_scores() const { return variant_scores_; }
  const std::vector<Variant>& variants() const { return context_.priors.variants; }
  const GraphPrior& graph_prior() const { return graph_prior_; }
  const NoiseModel& noise() const { return noise_; }
  const Disturbances& disturbances() const { return disturbances_; }
  Disturbances& disturbances() { return disturbances_; }
  const StateShocks& state_shocks() const { return context_.sampled.shocks(); }
  // What the disturbances and the ends of the scale, as last drawn, add to the agent's moves.
  Eigen::VectorXd outside_moves(int agent) const;
  std::vector<Learned*> learned();
  AgentEvidence& agent(int index) { return agents_[index]; }
  double work() const { return context_.work; }
  double log_posterior();

 private:
  struct Change {
    int pair;
    int sign;
  };

  struct Doubt {
    double surprise = 0;  // The probability of the unexpected, summed over the visits.
    int visits = 0;
    bool expected = false;  // Whether an edge is.
  };

  double log_ratio(std::span<const Change> changes, double of_interest);
  void commit(std::span<const Change> changes);
  void propose(std::span<const Change> changes, double log_hastings = 0);
  void visit(int pair);
  void try_swap(int agent);
  double promise(int index, int sign);
  bool is_worth_a_visit(int pair);
  void try_informed_swap(int agent);
  void learn_rule_priors();
  void draw_explanations();

  ChainContext context_;
  const SearchSpace& space_;
  Random random_;
  bool is_mostly_exact_;
  bool informed_ = false;
  std::vector<int> signs_;
  std::vector<SignOdds> odds_;
  std::vector<Doubt> doubts_;
  std::vector<AgentEvidence> agents_;
  std::vector<double> scores_;
  std::vector<std::vector<double>> variant_scores_;
  std::vector<Explanation> explanations_;
  GraphPrior graph_prior_;
  NoiseModel noise_;
  Disturbances disturbances_;

  // The agents that the changes in hand touch, with their new links.
  struct Touched {
    int agent = 0;
    Links links;
  };
  std::span<Touched> touch(std::span<const Change> changes);
  std::array<Touched, 4> touched_;
};

}  // namespace opinfer::posterior
