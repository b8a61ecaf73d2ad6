#include "opinfer/mcmc/validation.hpp"

#include <numeric>

#include "opinfer/mcmc/diagnostics.hpp"

namespace opinfer::mcmc {
namespace {

// Two samples of one size, of every statistic.
class Samples {
 public:
  void add(const TestedModel& model, int sample) {
    Statistics statistics;
    for (Block* block : model.blocks) {
      for (const Parameter* one : block->parameters())
        statistics.emplace_back(one->name, one->value);
      block->report(statistics);
      statistics.emplace_back(block->name() + ".log_density", block->log_density());
    }
    series_.resize(statistics.size());
    for (int k = 0; k < statistics.size(); ++k) {
      series_[k].name = statistics[k].first;
      // In single precision, so that a value that is merely computed anew has not changed.
      series_[k].values[sample].push_back(static_cast<float>(statistics[k].second));
    }
  }

  // `standard_error` takes the differences between the two samples, and gives that of their mean.
  std::vector<Discrepancy> compare(double (*standard_error)(const Draws&)) const {
    std::vector<Discrepancy> result;
    for (const auto& [name, values] : series_) {
      const int count = values[0].size();
      std::vector<double> pooled = values[0];
      pooled.insert(pooled.end(), values[1].begin(), values[1].end());
      std::vector<double> scores = fractional_ranks(pooled);
      Discrepancy found{name};
      for (int k = 0; k < count; ++k)
        found.changed += values[0][k] == values[1][k] ? 0 : 1.0 / count;
      for (int power = 1; power <= 2; ++power) {
        std::vector<double> differences(count);
        for (int k = 0; k < count; ++k) differences[k] = scores[count + k] - scores[k];
        const double mean = std::accumulate(differences.begin(), differences.end(), 0.0) / count;
        const double z = mean == 0 ? 0 : mean / standard_error({differences});
        if (std::abs(z) > std::abs(found.z)) found.z = z;
        for (double& score : scores) score = square(score - 0.5);
      }
      result.push_back(found);
    }
    return result;
  }

 private:
  struct Series {
    std::string name;
    std::vector<double> values[2];
  };
  std::vector<Series> series_;
};

// Of independent values whose mean should be 0.
double error_of_independent(const Draws& draws) {
  const std::vector<double>& values = draws.front();
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0)) /
         values.size();
}

void simulate(std::span<Block* const> blocks, Random& random) {
  for (Block* block : blocks) block->draw_from_prior(random);
}

}  // namespace

std::vector<Discrepancy> test_joint_distribution(const TestedModel& model,
                                                 std::span<Block* const> updated, TestSize size,
                                                 Random random) {
  Samples samples;
  for (int replicate = 0; replicate < size.replicates; ++replicate) {
    simulate(model.blocks, random);
    samples.add(model, 0);
    for (int cycle = 0; cycle < size.cycles; ++cycle) {
      if (cycle > 0) simulate(std::span(model.blocks).last(model.data_blocks), random);
      for (Block* block : updated) block->update(random);
      model.complete(random);
    }
    samples.add(model, 1);
  }
  return samples.compare(error_of_independent);
}

std::vector<Discrepancy> test_prior_recovery(const TestedModel& model, int iterations,
                                             Random random) {
  Samples samples;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    simulate(model.blocks, random);
    samples.add(model, 0);
  }
  for (int iteration = 0; iteration < iterations; ++iteration) {
    for (Block* block : model.blocks) block->update(random);
    model.complete(random);
    samples.add(model, 1);
  }
  return samples.compare(monte_carlo_error);
}

}  // namespace opinfer::mcmc
