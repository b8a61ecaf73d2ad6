#include "checks.hpp"

#include <future>
#include <latch>

#include "opinfer/io/stored_model.hpp"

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
  return generate_instance({.agents = 8,
                            .steps = 3,
                            .trajectories = discussions,
                            .degree = 2.5,
                            .initial = subject.opinions,
                            .missing = missing},
                           rules, subject.seed);
}

void on_two_threads(const std::function<void(int)>& task) {
  std::latch ready(2);
  const auto start = [&](int index) {
    ready.arrive_and_wait();
    task(index);
  };
  std::future<void> other = std::async(std::launch::async, start, 1);
  start(0);
  other.get();
}

Estimate saved_and_loaded(const Estimate& estimate) {
  return parse_model({.name = "model.json", .content = model_json({.estimate = estimate})})
      .estimate;
}

}  // namespace opinfer::cli::check
