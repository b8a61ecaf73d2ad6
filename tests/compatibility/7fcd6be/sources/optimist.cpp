#include <cmath>
#include <opinfer/bandit/bandit.hpp>

using namespace opinfer;

static ArmPolicy optimist(const Options& options) {
  return [bonus = options.number("bonus")](const ArmChoice& choice) {
    const auto hope = [&](int arm) {
      if (choice.pulls[arm] == 0) return kUnlimited;
      return choice.q[arm] + bonus * std::sqrt(std::log(choice.iteration) / choice.pulls[arm]);
    };
    int chosen = choice.best;
    for (int arm = 0; arm < choice.arms(); ++arm) {
      if (hope(arm) > hope(chosen)) chosen = arm;
    }
    return chosen;
  };
}

OPINFER_PLUGIN(plugin) {
  add_bandit(plugin,
             {.name = "optimist",
              .summary = "Chooses rules by upper confidence bounds.",
              .options = {{"bonus", 10.0, "Weight of the bonus for rare arms.", {0, 1000}}}},
             {.plus = true}, optimist);
}
