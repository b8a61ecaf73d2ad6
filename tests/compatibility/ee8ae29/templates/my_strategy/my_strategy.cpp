#include <algorithm>
#include <opinfer/bandit/bandit.hpp>

using namespace opinfer;

// Put your own choice of a rule here. This one gives each rule a few turns, and then keeps to the
// best. The arms are the candidate rules, and choice.q says how well each has done.
static ArmPolicy explore_then_commit(const Options& options) {
  return [turns = options.integer("turns")](const ArmChoice& choice) {
    const auto least = std::ranges::min_element(choice.pulls);
    return *least < turns ? static_cast<int>(least - choice.pulls.begin()) : choice.best;
  };
}

OPINFER_PLUGIN(plugin) {
  add_bandit(plugin,
             {.name = "my_strategy",
              .summary = "Tries each rule a few times, and then keeps to the best.",
              .options = {{"turns", 2, "How often each rule is tried.", {0, 1000}}}},
             {.plus = true}, explore_then_commit);
}
