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
#include "problem/mathematics.hpp"
#include "sample/sampler.hpp"
#include "summary/pooled.hpp"

namespace opinfer::posterior {
namespace {

// The true edges join the shortlist, and the annealing starts at the true noise.
void list_truth(const Network& truth, const Problem& problem, double noise, Deductions& deductions,
                Shortlist& shortlist) {
  shortlist = {.level = std::max(noise / problem.data_scale.spread, problem.least_noise()),
               .doubt = 0};
  for (const Edge& edge : truth.edges) {
    deductions.pairs.set(edge.source, edge.target, EdgeStatus::kUnknown);
    shortlist.entries.push_back({edge.source, edge.target, 1, edge.sign, false});
  }
}

// A true edge that is not on the shortlist has no pair.
std::vector<PairState> states_of(const Network& truth, const SearchSpace& space) {
  std::vector<PairState> states(space.pairs.size());
  for (const Edge& edge : truth.edges) {
    const std::optional<int> pair = space.pair_of(edge.source, edge.target);
    if (!pair) continue;
    PairState& state = states[*pair];
    (space.pairs[*pair].target == edge.target ? state.forward : state.backward) = edge.sign;
  }
  return states;
}

void print_row(std::string_view start, const Network& truth, const Setting& setting,
               const Sampled& sampled) {
  const Pooled pooled(setting, sampled.draws);
  const std::vector<PairState> states = states_of(truth, setting.space);
  const auto count = [&](double least, bool only_true) {
    double edges = 0;
    for (int pair = 0; pair < states.size(); ++pair) {
      for (const int end : {0, 1}) {
        const bool is_true = (end == 0 ? states[pair].forward : states[pair].backward) != 0;
        edges +=
            static_cast<int>(pooled.odds[pair][end].present() >= least && (is_true || !only_true));
      }
    }
    return edges;
  };
  constexpr double kCut = 0.4;  // The lowest that `edge_threshold` chooses.
  const double edges = truth.edges.size();
  fmt::print("  from the {:<7} F1 {:.3f}, listed {:.2f}, {:.0f} of {:.0f} sure edges real", start,
             2 * count(kCut, true) / (count(kCut, false) + edges), count(0, true) / edges,
             count(kSure, true), count(kSure, false));
  fmt::print(", noise {:.2g}, R-hat {:.2f}, log posterior", pooled.typical_level(),
             diagnose(sampled.draws, *sampled.chains.front()).r_hat);
  for (const ChainDraws& chain : sampled.draws) {
    std::vector<double> log_densities = chain.traces.front();
    fmt::print(" {:.0f}", as_vector(log_densities).mean());
  }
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
  const bool is_exact = deductions.is_mostly_exact();
  const auto sample = [&](bool from_truth) {
    const SearchSpace space(problem, deductions.pairs, deductions.traceless.size());
    Setting setting(problem, request.data, space, Priors::from(strategy.options),
                    {.disturbances = !is_exact, .slips = !is_exact});
    setting.is_exact = is_exact;
    Start start(setting, deductions, shortlist);
    const std::vector<PairState> states = states_of(truth, space);
    for (int pair = 0; from_truth && pair < states.size(); ++pair) {
      if (space.pairs[pair].allows(states[pair])) start.pairs[pair] = states[pair];
    }
    // A start without doubt is given less work, and this one needs time to leave.
    const Plan plan(
        setting, deductions, shortlist,
        {.chains = strategy.options.integer("chains"), .effort = from_truth ? 3 * effort : effort});
    print_row(from_truth ? "truth" : "survey", truth, setting,
              sample_posterior(setting, start, plan));
  };
  sample(false);
  list_truth(truth, problem, configuration.generate.process_noise, deductions, shortlist);
  sample(true);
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
