#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "opinfer/mcmc/block.hpp"

// The tests that any block must pass. Each compares two samples that have the same law if the
// updates are right, and gives the differences in Monte Carlo standard errors.
namespace opinfer::mcmc {

struct TestedModel {
  std::vector<Block*> blocks;  // Each after those on which its prior depends.
  int data_blocks = 0;         // So many at the end make the data, given all the others.
  // Draws whatever an update has integrated out.
  std::function<void(Random&)> complete = [](Random&) {};
};

// The rank of a statistic in the pooled samples, or that rank's squared distance from the middle,
// has a mean in each. The statistics are every block's parameters, report and log density.
struct Discrepancy {
  std::string statistic;
  double z = 0;        // The greater of the two differences, with its sign.
  double changed = 0;  // The share of the replicates in which the updates moved the statistic.
};

struct TestSize {
  int replicates = 1000;
  int cycles = 3;
};

// The joint-distribution test (Geweke, 2004). Unknowns and data are drawn from the model. Then the
// `updated` blocks and the data are drawn in turn, which must keep their joint law. Many short
// runs from fresh starts need no mixing, and give exact standard errors (Gandy and Scott, 2020).
std::vector<Discrepancy> test_joint_distribution(const TestedModel& model,
                                                 std::span<Block* const> updated, TestSize size,
                                                 Random random);

// For a model whose data say nothing: one long chain must have the law of draws from the prior.
// Unlike the test above, this shows a chain that cannot reach all states.
std::vector<Discrepancy> test_prior_recovery(const TestedModel& model, int iterations,
                                             Random random);

}  // namespace opinfer::mcmc
