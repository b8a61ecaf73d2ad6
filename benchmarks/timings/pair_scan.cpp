// The survey's inner loop on one thread, beside a plain matrix product of the same shape. The
// arguments are the agents and the rows of each. This file alone is compiled for the machine at
// hand, so that the plain product gets all of its instructions.

#include "start/survey/pair_scan.hpp"

#include <benchmark/benchmark.h>

#include <Eigen/Core>

#include "opinfer/core/parallel.hpp"
#include "opinfer/core/random.hpp"

namespace opinfer::posterior::search {
namespace {

void count_operations(benchmark::State& state) {
  state.counters["flops"] = {2.0 * state.range(0) * state.range(0) * state.range(1),
                             benchmark::Counter::kIsIterationInvariantRate};
}

void scan(benchmark::State& state, Instructions instructions) {
  ScanInput input(state.range(0), state.range(1));
  Random random(1);
  for (int agent = 0; agent < state.range(0); ++agent) {
    for (int k = 0; k < state.range(1); ++k) {
      input.targets.at(agent, k) = random.normal();
      input.sources.at(agent, k) = random.normal();
    }
    input.terms.at(agent, ScanInput::kCurvature) = 0.1;
    input.terms.at(agent, ScanInput::kSlope) = 1;
    input.wanted[agent] = 12;
  }
  with_threads(1, [&] {
    while (state.KeepRunning()) benchmark::DoNotOptimize(scan_pairs(input, instructions));
  });
  count_operations(state);
}

void plain_product(benchmark::State& state) {
  const Eigen::MatrixXf left = Eigen::MatrixXf::Random(state.range(0), state.range(1));
  const Eigen::MatrixXf right = Eigen::MatrixXf::Random(state.range(1), state.range(0));
  // In strips, since writing the whole product would measure the memory.
  constexpr int kStrip = 200;
  Eigen::MatrixXf strip(state.range(0), kStrip);
  while (state.KeepRunning()) {
    for (int first = 0; first < right.cols(); first += kStrip) {
      strip.noalias() = left * right.middleCols(first, kStrip);
      benchmark::DoNotOptimize(strip.data());
    }
  }
  count_operations(state);
}

void shapes(benchmark::internal::Benchmark* job) {
  job->Args({1000, 70})->Args({10000, 120})->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(scan, best, best_instructions())->Apply(shapes);
BENCHMARK_CAPTURE(scan, baseline, Instructions::kBaseline)->Apply(shapes);
BENCHMARK(plain_product)->Apply(shapes);

}  // namespace
}  // namespace opinfer::posterior::search
