#include "checks.hpp"

#include <algorithm>
#include <atomic>
#include <future>

#include "opinfer/io/stored_model.hpp"
#include "opinfer/plugin/suitability.hpp"

namespace opinfer::cli::check {

RuleSet built_in_rules(const Registry& registry) {
  const std::filesystem::path shipped = weakly_canonical(Registry::shipped_folder());
  RuleSet rules;
  for (const auto& [name, entry] : registry.rules()) {
    if (entry.offer.info.generative && entry.origin.parent_path() == shipped) {
      rules.push_back(registry.rule(name));
    }
  }
  return rules;
}

Instance small_group(const Subject& subject, const RuleSet& rules, int discussions,
                     double missing) {
  // On two states, many rules for several coincide.
  const auto takes_several = [](const LoadedRule& rule) {
    return rule.info.opinions == Opinions::kStates;
  };
  GeneratorOptions options{
      .agents = 8,
      .steps = 3,
      .trajectories = discussions,
      .degree = are_discrete(rules) ? 3.5 : 2.5,  // On one neighbour, rules for states look alike.
      .initial = subject.opinions,
      .missing = missing,
      .schedule = Schedule::kTogether};
  if (std::ranges::all_of(rules, takes_several)) options.states = 3;
  return generate_instance(options, rules, subject.seed);
}

void on_two_threads(const std::function<void(int)>& task) {
  std::atomic<int> unfinished = 2;
  const auto repeat = [&](int index) {
    try {
      task(index);
      --unfinished;
      while (unfinished > 0) task(index);
    } catch (...) {
      unfinished = 0;
      throw;
    }
  };
  std::future<void> other = std::async(std::launch::async, repeat, 1);
  repeat(0);
  other.get();
}

Estimate saved_and_loaded(const Estimate& estimate) {
  return parse_model({.name = "model.json", .content = model_json({.estimate = estimate})})
      .estimate;
}

}  // namespace opinfer::cli::check
