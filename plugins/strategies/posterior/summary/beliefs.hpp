#pragma once

#include "summary/point_estimate.hpp"

namespace opinfer::posterior {

// All that the stages found.
struct Outcome {
  const Setting& setting;
  const Deductions& deductions;
  const Shortlist& shortlist;
  const Sampled& sampled;
  const Pooled& pooled;
  const PointEstimate& point;
  std::vector<int> left_out_answers;  // The agents who had a wild one that the chains never saw.

  const Problem& problem() const { return setting.problem; }
  ChainState& state() const { return point.chain.state; }  // At the point estimate.
  // Of a model of the agent, on the moves between its answers and in spreads.
  std::vector<double> errors_of(int agent, const AgentModel& model) const;
};

// Fills in the probabilities, the intervals, the noise and the samples.
void add_beliefs(const Outcome& outcome, Estimate& estimate);

}  // namespace opinfer::posterior
