#pragma once

#include <array>
#include <vector>

#include "problem/sensitivities.hpp"
#include "sampler/agent_evidence.hpp"

namespace opinfer::posterior {

// Levels are standard deviations, in spreads.
struct NoiseStart {
  double level;
  double lowest_level;
  bool mostly_exact;
  std::vector<bool> exact;  // By agent. These start at the lowest level and are not annealed.
};

// The law of the one-step errors, learned along with everything else:
// - each agent has a level, and the levels have a common centre and heavy tails;
// - some share of the noise is in the record only, which correlates successive errors;
// - answers are rounded, and one at an end of the scale may hide an opinion beyond it;
// - the process noise may grow with an agent's distance from the group;
// - a row may be an outlier, or one in which the agent simply did not respond.
class NoiseModel {
 public:
  NoiseModel(const Problem& problem, const NoiseStart& start);

  // Draws all of it anew. No level falls below `floor`, by which the search is annealed.
  // `sensitivities` is what the disturbances add to each agent's sensitivity to its own opinion.
  void update(std::vector<Explanation>& explanations, const std::vector<Variant>& variants,
              const std::vector<double>& sensitivities, double floor, Random& random);

  const Whitening& whitening(int agent) const { return agents_[agent].whitening; }
  double level(int agent) const;  // In spreads, as are the two below.
  double typical_level() const;
  double observation_share() const;  // Of the variance.
  // The share of its rows in which the agent responded at all.
  double response_rate(int agent) const;
  // The derivative of its last answer by its answer before, through the rule and the disturbances.
  double own_sensitivity(int agent) const;
  // By row: how far the opinion went beyond the end of the scale, as last drawn. Empty if no answer
  // of the agent is at an end.
  std::span<const double> overshoots(int agent) const { return agents_[agent].overshoots; }
  void list_learned(std::vector<Learned*>& list);
  // The terms of the log likelihood that AgentEvidence leaves out.
  double log_normaliser() const;

 private:
  enum Kind { kOrdinary, kWide, kWild, kUnresponsive };

  struct Row {
    Kind kind = kOrdinary;
    double own = 1;          // The rule's sensitivity to the agent's own opinion.
    double neighbours = 0;   // The sum of the squared sensitivities to them.
    double filled = 0;       // The variance, in spreads, that their filled-in opinions add.
    double persistence = 0;  // Of the rounding error.
    Answer before;
    Answer after;
  };

  struct Agent {
    double log_level = 0;
    bool exact = false;
    std::vector<Row> rows;
    std::vector<RowNoise> noise;
    std::vector<double> overshoots;
    Whitening whitening;
    int used_rows = 0;
    double squares = 0;
  };

  void measure_sensitivities(int agent, const Rule& rule, const AgentModel& model);
  double floor_of(const Agent& agent, double floor) const {
    return agent.exact ? lowest_level_ : floor;
  }
  void set_ordinary_variances(int agent);
  void draw_overshoots(std::vector<Explanation>& explanations, Random& random);
  void draw_row_kinds(const std::vector<Explanation>& explanations, double floor, Random& random);
  double rebuild(const std::vector<Explanation>& explanations);
  void draw_shape(const std::vector<Explanation>& explanations, Random& random);
  void draw_levels(double floor, Random& random);

  const Problem& problem_;
  std::vector<Agent> agents_;
  double lowest_level_;
  Learned log_centre_;
  Learned log_disparity_;  // How far the agents' log levels lie apart.
  Learned observation_logit_;
  Learned log_eccentricity_gain_;
  double observation_share_ = 0;
  double eccentricity_gain_ = 0;
  std::array<double, 3> kind_shares_;
  Panel nudged_;  // This chain's own copy of the data, for the sensitivities.
  Sensitivities sensitivities_;
};

}  // namespace opinfer::posterior
