// Measures the statistics of studies on simulated ones; docs/benchmarks.md has the results.
//
//   opinfer_studies designs|shares|pooling [STUDIES]

#include <fmt/format.h>

#include <string>
#include <vector>

#include "opinfer/core/parallel.hpp"
#include "opinfer/experiment/generator.hpp"
#include "opinfer/study/study.hpp"
#include "support/simulated_study.hpp"

namespace opinfer {
namespace {

// The means, over studies with seeds 0, 1, ..., of the numbers that `measure` gives, and their
// standard errors.
template <typename Measurement>
void print_means(const std::string& title, int studies, const Measurement& measure) {
  std::vector<ByName<double>> results(studies);
  parallel_for(studies, [&](int seed) { results[seed] = measure(seed); });
  fmt::print("{}\n", title);
  for (const auto& [name, first] : results[0]) {
    double mean = 0;
    double squares = 0;
    for (const ByName<double>& result : results) {
      mean += result.at(name) / studies;
      squares += result.at(name) * result.at(name) / studies;
    }
    const double error = std::sqrt(std::max(squares - mean * mean, 0.0) / std::max(studies - 1, 1));
    fmt::print("  {:<44}{:7.3f} ± {:.3f}\n", name, mean, error);
  }
}

double covers(const std::optional<Measure>& measure, double truth) {
  return measure && measure->interval && measure->interval->contains(truth) ? 1 : 0;
}

// Nobody influences anybody under the first condition.
void measure_designs(int studies) {
  const std::vector<std::pair<std::string, test::StudyDesign>> designs{
      {"8 groups for each condition", {}},
      {"4 groups for each condition", {.groups = 4}},
      {"12 groups that meet both conditions", {.groups = 12, .questions = 2, .within = true}},
      {"unrecorded rings of 12", {.agents = 12, .reach = 1}},
      {"rewired rings, with their log", {.reach = 1, .rewired = true}},
      {"shocks in each group", {.shock = 0.2}}};
  for (const auto& named : designs) {
    const test::StudyDesign& design = named.second;
    print_means(named.first, studies, [&](std::uint64_t seed) -> ByName<double> {
      const StoredStudy found =
          compare_conditions(test::simulate_study(design, seed), {.seed = seed});
      const Measures& gap = found.differences[0].measures;
      const double truth = design.weights[0] - design.weights[1];
      return {{"difference in weight: covered", covers(gap.weight_on_others, truth)},
              {"difference in weight: error",
               gap.weight_on_others.value_or(Measure()).estimate - truth},
              {"difference in pull: covered", covers(gap.pull_to_mean, truth)},
              {"influence found where there is none", found.conditions[0].influence.found()},
              {"influence found where there is some", found.conditions[1].influence.found()}};
    });
  }
}

// Groups from the generator, with each condition's options.
struct GeneratedStudy {
  StudyData data;
  std::vector<Truth> truths;

  GeneratedStudy(const ByName<GeneratorOptions>& conditions, int groups, const RuleSet& rules,
                 std::uint64_t seed) {
    Random random(seed);
    for (const auto& [condition, options] : conditions) {
      for (int g = 0; g < groups; ++g) {
        GeneratorOptions own = options;
        // The generator meets shares exactly. Real people are a sample.
        if (!own.shares.empty()) own.shares = sample_of(options.shares, *own.agents, random);
        Instance instance = generate_instance(own, rules, random());
        for (Trajectory& one : instance.panel.trajectories) one.condition = condition;
        truths.push_back(truth_of(instance.model, rules, own.initial));
        data.notes.push_back({summarise(instance.panel)});
        data.study.groups.push_back({condition + std::to_string(g), std::move(instance.panel)});
      }
    }
  }

  static ByName<double> sample_of(const ByName<double>& shares, int agents, Random& random) {
    ByName<double> counts;
    for (int i = 0; i < agents; ++i) {
      ++counts[random.chance(shares.begin()->second) ? shares.begin()->first
                                                     : shares.rbegin()->first];
    }
    return counts;
  }
};

void measure_shares(int studies, const Registry& registry) {
  Configuration configuration{.rules = {"degroot", "friedkin_johnsen"}, .held_out = false};
  configuration.strategy_options["posterior"] = {{"effort", "0.05"}, {"chains", "1"}};
  configuration.study.pooling = false;
  const auto with_share = [](double share) {
    return GeneratorOptions{.agents = 5,
                            .steps = 4,
                            .trajectories = 3,
                            .shares = {{"degroot", share}, {"friedkin_johnsen", 1 - share}},
                            .process_noise = 0.03};
  };
  print_means("DeGroot's share is 0.7 against 0.3", studies, [&](int seed) -> ByName<double> {
    const GeneratedStudy study({{"a", with_share(0.7)}, {"b", with_share(0.3)}}, 4,
                               registry.candidates(configuration.rules), seed);
    const Measure gap = learn_study(study.data, configuration, registry)
                            .stored.differences[0]
                            .measures.rule_shares.at("degroot");
    return {{"difference in share: covered", covers(gap, 0.4)},
            {"difference in share: error", gap.estimate - 0.4}};
  });
}

void measure_pooling(int studies, const Registry& registry) {
  const GeneratorOptions options{.agents = 8,
                                 .steps = 3,
                                 .trajectories = 2,
                                 .shares = {{"degroot", 0.2}, {"friedkin_johnsen", 0.8}},
                                 .process_noise = 0.05};
  print_means("10 groups of 8, two discussions of 3 steps", studies, [&](int seed) {
    const GeneratedStudy study({{"a", options}}, 10,
                               registry.candidates({"degroot", "friedkin_johnsen"}), seed);
    ByName<double> means;
    for (const bool pooling : {false, true}) {
      Configuration configuration{.held_out = false};
      configuration.study.pooling = pooling;
      const StudyResults results = learn_study(study.data, configuration, registry);
      for (int g = 0; g < results.models.size(); ++g) {
        const Estimate& estimate = results.models[g].stored.estimate;
        Scores scores;
        score_network(study.truths[g], estimate, scores);
        score_rules(study.truths[g], estimate.model, scores);
        for (const std::string_view name : {metric::kAuc, metric::kF1, metric::kRuleAccuracy}) {
          const double part = scores.metrics[std::string(name)] / results.models.size();
          means[fmt::format("{}: {}", name, pooling ? "pooled" : "alone")] += part;
          means[fmt::format("{}: gain", name)] += pooling ? part : -part;
        }
      }
    }
    return means;
  });
}

}  // namespace
}  // namespace opinfer

int main(int count, char** words) {
  const std::string what = count > 1 ? words[1] : "";
  const auto studies = [&](int usual) {
    return count > 2 ? std::max(std::stoi(words[2]), 1) : usual;
  };
  if (what == "designs") {
    opinfer::measure_designs(studies(400));
  } else if (what == "shares") {
    opinfer::measure_shares(studies(200), opinfer::Registry::standard());
  } else if (what == "pooling") {
    opinfer::measure_pooling(studies(8), opinfer::Registry::standard());
  } else {
    fmt::print(stderr, "usage: opinfer_studies designs|shares|pooling [STUDIES]\n");
    return 2;
  }
}
