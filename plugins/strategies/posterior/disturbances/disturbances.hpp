#pragma once

#include <memory>
#include <vector>

#include "disturbances/terms.hpp"
#include "sampler/noise_model.hpp"

namespace opinfer::posterior {

// The disturbances of one chain: which act, how strongly, and the unseen series. While the graph
// moves, each agent's coefficients are integrated out; update() draws them and all the rest.
class Disturbances {
 public:
  // With null `terms` nothing ever acts.
  Disturbances(const Problem& problem, std::shared_ptr<const Terms> terms);

  // Switches every shared term on, from random series, and holds it there for so many updates. A
  // source that is off has no reach, and without reach nothing shows where it lies.
  // Returns whether there is any.
  bool hold_on(int updates, Random& random);
  // Takes the drawn disturbances out of the agents' errors. Returns the work done. While the chain
  // is still `searching`, unseen members come cheaply: they stand in for neighbours not yet found.
  double update(std::vector<Explanation>& agents, const NoiseModel& noise, bool searching,
                Random& random);
  // The same with the coefficients and series at their means, and no switch moved.
  void fit(std::vector<Explanation>& agents, const NoiseModel& noise);
  // Switches off what is improbable, by the means of beliefs() and of personal_switches().
  void keep_probable(const std::vector<DisturbanceBelief>& beliefs,
                     const std::vector<double>& personal);

  // Roughly the log of the prior over the posterior density of the present state: what the
  // disturbances must pay when it is compared with another. The errors are as update() left them.
  double log_occam_factor(const std::vector<Explanation>& agents, const NoiseModel& noise) const;

  void list_learned(std::vector<Learned*>& list);
  bool any_acts() const;
  std::vector<int> acting_terms() const;  // Of the shared ones.
  // The first returns the agents' coefficients, with which the second undoes it.
  Eigen::VectorXd switch_off(int term);
  void switch_on(int term, const Eigen::VectorXd& coefficients);
  bool hears_unseen(int agent) const;
  // The agent's noise, with its coefficients integrated out.
  Whitening whitening(int agent, const NoiseModel& noise) const;
  // What the drawn disturbances add to each of the agent's moves, in spreads.
  Eigen::VectorXd moves(int agent) const;
  Eigen::VectorXd moves(int agent, Disturbance::Kind kind) const;
  // How they add to the agent's sensitivity to its own opinions.
  std::vector<double> sensitivities() const;

  // The present state of each kind and input: probability 0 or 1, and the effect if it acts.
  std::vector<DisturbanceBelief> beliefs() const;
  // By personal term and then by agent: 1 where it acts.
  std::vector<double> personal_switches() const;
  // By trajectory: where the sources together pull at first, in spreads from the opening mean.
  // Empty without a source.
  std::vector<double> opening_sources() const;
  std::vector<Disturbance> model() const;  // In the data's units.

 private:
  struct Shared {
    Learned log_odds;  // That it acts, a priori. It matters where a study pools it.
    bool acts = false;
    // The prior is μ ~ N(0, size²) and τ = disparity * size. While the term is off, these three are
    // what they would be if it acted.
    double size = 1;
    double disparity = 1;
    double mean = 0;
    SeriesLaw law;
    Eigen::VectorXd series;
  };

  struct Personal {
    int grade = 0;  // Of strength; 0 is off.
    std::vector<EffectValue> values;
  };

  struct Agent {
    Eigen::VectorXd coefficients;  // By shared term.
    std::vector<Personal> personal;
  };

  Eigen::VectorXd feature(int agent, int term) const;  // With its series.
  RowMatrix features(int agent) const;
  Eigen::VectorXd personal_moves(int agent, int term) const;
  void add_personal_priors(int agent, std::vector<EffectPrior>& priors) const;
  void store(int agent, const std::vector<EffectValue>& values);
  void place_levels(int term, Disturbance& level) const;

  void draw_switches(const std::vector<Explanation>& agents, const NoiseModel& noise,
                     Random& random);
  void draw_coefficients(std::vector<Explanation>& agents, const NoiseModel& noise, Random* random);
  void draw_series(int term, std::vector<Explanation>& agents, const NoiseModel& noise,
                   Random* random);
  void swap_source_and_mean(std::vector<Explanation>& agents, const NoiseModel& noise,
                            Random& random);
  void draw_strengths(bool searching, std::vector<Explanation>& agents, const NoiseModel& noise,
                      Random& random);

  const Problem& problem_;
  std::shared_ptr<const Terms> terms_;
  std::vector<Shared> shared_;
  std::vector<Agent> agents_;
  int held_ = 0;
};

// The sizes that a shared term may have, in its unit, and the disparities between the agents.
inline constexpr std::array kTermSizes{0.1, 0.3, 0.9};
inline constexpr std::array kTermDisparities{0.03, 0.12, 0.35, 1.0};
// The strengths of a personal term, by grade.
inline constexpr std::array kPersonalStrengths{0.0, 0.04, 0.12, 0.3, 0.7};

}  // namespace opinfer::posterior
