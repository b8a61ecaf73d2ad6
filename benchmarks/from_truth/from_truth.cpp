// Asks whether the data or the search limits `posterior`. Its chains run twice on each instance of
// an experiment: as usual, and from the true network. Chains that leave the truth and end no better
// show that the data do not hold it. docs/benchmarks.md has the results.
//
//   opinfer_from_truth EXPERIMENT [KEY=VALUE...]

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <stdexcept>

#include "opinfer/experiment/experiment.hpp"
#include "opinfer/experiment/problem.hpp"
#include "sampler/sampler.hpp"

namespace opinfer::posterior {
namespace {

void start_from(const Network& truth, const Problem& problem, double noise, Deductions& deductions,
                Shortlist& shortlist) {
  shortlist = {.level = std::max(noise / problem.data_scale.spread, lowest_level(problem)),
               .doubt = 0};
  for (const Edge& edge : truth.edges) {
    deductions.pairs.set(edge.source, edge.target, EdgeStatus::kUnknown);
    shortlist.entries.push_back({edge.source, edge.target, 1, edge.sign, false});
  }
}

void print_row(std::string_view start, const Network& truth, const SearchSpace& space,
               const Sampled& sampled) {
  std::vector<bool> is_true(space.pairs.size());
  for (const Edge& edge : truth.edges) {
    if (const auto pair = space.pair_of(edge.source, edge.target)) is_true[*pair] = true;
  }
  const auto count = [&](double least, bool only_true) {
    double pairs = 0;
    for (int pair = 0; pair < is_true.size(); ++pair) {
      pairs += static_cast<int>(sampled.pooled.pairs[pair].present() >= least &&
                                (is_true[pair] || !only_true));
    }
    return pairs;
  };
  constexpr double kCut = 0.4;  // The lowest that `edge_threshold` chooses.
  const double links = truth.edges.size() / 2.0;
  fmt::print("  from the {:<7} F1 {:.3f}, listed {:.2f}, {:.0f} of {:.0f} sure links real", start,
             2 * count(kCut, true) / (count(kCut, false) + links), count(0, true) / links,
             count(0.9, true), count(0.9, false));
  fmt::print(", noise {:.2g}, log posterior", sampled.pooled.typical_level);
  for (const PosteriorMeans& means : sampled.chain_means)
    fmt::print(" {:.0f}", means.log_posterior);
  fmt::print("\n");
}

void compare_starts(const Configuration& configuration, const Registry& registry) {
  const opinfer::Problem instance = make_problem(configuration, registry);
  const Network& truth = instance.truth.value().network;
  const LoadedStrategy strategy = load_strategy(configuration, registry, "posterior");
  const LearnRequest request{.data = instance.data.panel,
                             .rules = registry.candidates_on(instance.data.panel, strategy, {}, {}),
                             .seed = configuration.seed};
  const Problem problem(request);
  const double effort = strategy.options.number("effort");
  Deductions deductions = deduce(problem, effort);
  Shortlist shortlist =
      draw_up_shortlist(problem, strategy.options.integer("max_candidates"), effort, deductions);
  const auto sample = [&](std::string_view start, double times_effort) {
    const SearchSpace space(problem, deductions.pairs, deductions.traceless.size());
    print_row(
        start, truth, space,
        sample_posterior(problem, space, deductions, shortlist, {.effort = times_effort * effort}));
  };
  sample("survey", 1);
  start_from(truth, problem, configuration.generate.process_noise, deductions, shortlist);
  // A start without doubt is given less work, and this one needs time to leave.
  sample("truth", 3);
}

}  // namespace
}  // namespace opinfer::posterior

int main(int count, char** words) try {
  using namespace opinfer;
  if (count < 2) throw std::invalid_argument("usage: opinfer_from_truth EXPERIMENT [KEY=VALUE...]");
  std::vector<Override> overrides;
  for (int k = 2; k < count; ++k) overrides.push_back(Override::parse(words[k]));
  const Experiment experiment(words[1], overrides);
  for (int point = 0; point < experiment.points().size(); ++point) {
    fmt::print("{}\n", fmt::join(experiment.points()[point], " "));
    posterior::compare_starts(experiment.at(point), experiment.registry());
  }
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
