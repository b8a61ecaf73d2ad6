#pragma once

#include <array>
#include <vector>

#include "opinfer/core/estimate.hpp"
#include "opinfer/core/options.hpp"

namespace opinfer::posterior {

// Every constant of the model, each with its reason. Opinions are measured in spreads, the standard
// deviation of the first opinions, so none depends on the user's units. docs/model.md has the
// equations. Each law and plain number is also the option `prior_NAME`.
struct Priors {
  // ---- The graph.
  // The expected number of an agent's neighbours. Networks of people are sparse.
  double degree = 4;
  // The chance of next to no edge at all, so that strangers need not be given any.
  double no_network = 0.3;
  // The log odds that a linked pair is linked both ways. Talk is mostly mutual, and the law is wide
  // enough for a few pairs to show a group that is all mutual, or all one-way.
  NormalLaw reciprocity{2.5, 3};
  // What an agent's popularity may add to the log odds of its pairs, and the weight of each value.
  // The tail is heavy, so that anyone may be a hub, even of a star without other edges.
  static constexpr std::array kPopularities{0.0, 0.6, 1.3, 2.0, 3.0, 4.0, 6.0, 8.5};
  std::array<double, kPopularities.size()> popularity{1, 0.02, 3e-3, 1e-3, 4e-4, 2e-4, 2e-4, 3e-4};
  // How many agents each candidate rule is worth in the prior on who has negative edges.
  double agents_per_rule = 4;

  // ---- The rules.
  // The log of a rule's share, up to a constant. One rule may well have nearly all agents.
  NormalLaw rule_share{0, 2};
  // The log odds that an average weighs everybody alike, as the literature often assumes.
  NormalLaw evenness{0, 2.5};
  // The log of the typical weight, times one more than the number of neighbours. An average is
  // expected to count the agent about as much as any one neighbour; of other rules less is known.
  NormalLaw average_weight{0, 0.4};
  NormalLaw other_weight{-0.7, 1};
  // The logs of how far weights differ between agents, and between one agent's edges, relative to
  // the typical weight. Beyond `weight_variation` an edge's weight would often be near 0 or of the
  // wrong sign, and such an edge would mean nothing.
  NormalLaw agent_variation{-1.6, 1};
  NormalLaw edge_variation{-1.2, 0.8};
  double weight_variation = 0.6;
  // What is left to the neighbours at least, where an average's own terms seem to take everything.
  double least_openness = 0.05;
  // The centre and the log scale of the logistic law of a sampled parameter, on its coordinate. The
  // first covers most of a bounded parameter's range, and the second says that agents are similar.
  NormalLaw parameter_centre{0, 1.5};
  NormalLaw parameter_scale{-1.2, 0.8};
  // The centre for a confidence bound, as a log. One far above the spread would never act.
  NormalLaw bound{-0.35, 1};

  // ---- The disturbances.
  // The chance that a given kind acts. A second or third source or shock is each time less likely.
  double disturbance = 0.1;
  double further_series = 0.2;
  // The chance that a recorded input acts at a given timing. Somebody thought it worth recording.
  double input = 0.3;
  // The standard deviation of the log odds of those chances. It matters where a study pools them.
  double disturbance_doubt = 1.5;
  // The sizes that a term may have, relative to the moves, and how far agents may differ in it.
  static constexpr std::array kTermSizes{0.1, 0.3, 0.9};
  static constexpr std::array kTermDisparities{0.03, 0.12, 0.35, 1.0};
  // The persistence and the step of an unseen series. A source is fixed, wanders or jumps, and a
  // shock is independent, lasting or constant.
  using Course = std::array<double, 2>;
  static constexpr std::array kSourceCourses{Course{1, 1e-3}, Course{1, 0.04}, Course{1, 0.15},
                                             Course{1, 0.5}, Course{0.3, 1}};
  static constexpr std::array kShockCourses{Course{0, 1}, Course{0.8, 0.6}, Course{1, 1e-3}};
  // How far a source may start from the group. The facts may lie beyond most first opinions.
  double source_distance = 1.5;
  // A shock on states has this size, in log odds, where it is above 0.
  NormalLaw state_shock{0, 1};
  // The strengths of a personal term, and the prior counts of agents without it and at each
  // strength. Small counts let a few agents who show it make it likely for the rest.
  static constexpr std::array kPersonalStrengths{0.0, 0.04, 0.12, 0.3, 0.7};
  double undisturbed_count = 1.5;
  double level_count = 0.03;
  double unseen_count = 0.15;

  // ---- The noise.
  // The log of the typical level. Data range from exact to nearly all noise.
  NormalLaw noise{-3, 6};
  // Its limits. The first is relative to the rounding, far below which all levels are the same.
  double least_level = 0.25;
  double most_level = 100;
  // The log of how far the agents' log levels lie apart.
  NormalLaw noise_disparity{-1.9, 1};
  // The log odds of the share of the variance that passes again, as an error in an answer does.
  NormalLaw slip_share{0, 2.5};
  // The log of how fast the noise grows with the squared distance from the group.
  NormalLaw noise_growth{-3, 2.5};
  // The log odds that a move has three times the usual noise, or fourteen times. Two such steps
  // imitate Student's t with any degrees of freedom.
  NormalLaw wide_move{-3.5, 1.5};
  NormalLaw wild_move{-6, 2};
  static constexpr std::array kVarianceFactors{1.0, 9.0, 200.0};
  // The log odds that an agent rests in a round, or repeats itself. Both are rare in simulations
  // and common among people. The group counts as `repeat_rounds` of an agent's own rounds.
  NormalLaw rest{-6, 3};
  NormalLaw repeat{-4, 3};
  double repeat_rounds = 3;

  // ---- The record.
  // The log odds that an answer has nothing to do with the opinion, as with a typing error, and the
  // scale of the Cauchy law of such answers.
  NormalLaw wild_answer{-7, 2};
  double wild_answer_scale = 3;
  // The log odds of rounding to a heap, against the plain rounding.
  NormalLaw heap{0, 2};
  // The log odds that someone was there before a first answer, after a last one, or without any.
  NormalLaw presence{0, 2.5};
  // The chance that a state is drawn at random, so that no single answer rules out a model.
  double random_state = 1e-3;

  static std::vector<OptionSpec> options();
  static Priors from(const Options& options);  // Throws InputError.
};

}  // namespace opinfer::posterior
