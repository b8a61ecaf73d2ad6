#include <variant>

#include "opinfer/bandit/bandit.hpp"

namespace opinfer {
namespace {

enum class Stage { kAny, kSearch, kPlusSearch };

struct BanditField {
  const char* name;
  std::variant<bool BanditOptions::*, int BanditOptions::*, double BanditOptions::*> member;
  Stage stage;
  Range range;
  const char* help;
};

// clang-format off
constexpr BanditField kBanditFields[] = {
    {"iterations", &BanditOptions::iterations, Stage::kSearch, {0, 100000},
     "Rounds of the search (the paper's n_iter)."},
    {"graph_exploration", &BanditOptions::graph_exploration, Stage::kSearch, {0, 1},
     "Probability that a round starts from a random graph (the paper's eps_G)."},
    {"edge_probability", &BanditOptions::edge_probability, Stage::kSearch, {0, 1},
     "Probability of each edge in that graph; 0 means 1.1 log(n) / n."},
    {"step_size", &BanditOptions::step_size, Stage::kSearch, {0, 1},
     "Weight of the newest reward in the Q-table (the paper's alpha)."},
    {"keep_best", &BanditOptions::keep_best, Stage::kSearch, {},
     "Keep an estimate unless a flip betters it; false follows the paper to the letter."},
    {"budget", &BanditOptions::budget, Stage::kPlusSearch, {0, 100000},
     "Neighbour sets tried each round to settle an agent's disputed edges (the paper's b_G)."},
    {"edge_threshold", &BanditOptions::edge_threshold, Stage::kAny, {0, 0.5},
     "A least-squares fit takes a smaller weight for no edge."},
    {"train_fraction", &BanditOptions::train_fraction, Stage::kAny, {0.01, 1},
     "Share of each agent's transitions that trains; the later ones validate."},
    {"error_floor", &BanditOptions::error_floor, Stage::kAny, {1e-100, 1},
     "Smaller validation errors count as equal."},
    {"fit_tolerance", &BanditOptions::fit_tolerance, Stage::kAny, {0, 100},
     "A rule fits an agent if its error is at most this share of the agent's movement."},
};
// clang-format on

bool applies(Stage stage, const BanditOptions& defaults) {
  if (stage == Stage::kAny) return true;
  return defaults.iterations > 0 && (stage == Stage::kSearch || defaults.plus);
}

BanditOptions bandit_options(BanditOptions result, const Options& options) {
  for (const BanditField& field : kBanditFields) {
    const auto given = options.values().find(field.name);
    if (given == options.values().end()) continue;
    std::visit(
        [&]<typename Value>(Value BanditOptions::*member) {
          result.*member = std::get<Value>(given->second);
        },
        field.member);
  }
  return result;
}

class BanditStrategy : public Strategy {
 public:
  BanditStrategy(const BanditOptions& options, ArmPolicy policy)
      : options_(options), policy_(std::move(policy)) {}

  Estimate learn(const LearnRequest& request) const override {
    return run_bandit(request, options_, policy_);
  }

 private:
  BanditOptions options_;
  ArmPolicy policy_;
};

}  // namespace

void add_bandit(Plugin& plugin, StrategyInfo info, const BanditOptions& defaults,
                std::function<ArmPolicy(const Options&)> make_policy) {
  for (const BanditField& field : kBanditFields) {
    if (!applies(field.stage, defaults)) continue;
    const auto value = [&](auto member) { return OptionValue(defaults.*member); };
    info.options.push_back({field.name, std::visit(value, field.member), field.help, field.range});
  }
  auto make = [defaults, make_policy = std::move(make_policy)](const Options& options) {
    const ArmPolicy greedy = [](const ArmChoice& choice) { return choice.best; };
    return std::make_unique<BanditStrategy>(bandit_options(defaults, options),
                                            make_policy ? make_policy(options) : greedy);
  };
  plugin.strategies.push_back({std::move(info), std::move(make)});
}

OptionSpec rule_exploration_option(double default_value) {
  return {"rule_exploration",
          default_value,
          "Probability that an agent tries a random rule in a round (the paper's eps_M).",
          {0, 1}};
}

ArmPolicy best_or_random(const Options& options) {
  return [exploration = options.number("rule_exploration")](const ArmChoice& choice) {
    return choice.random.chance(exploration) ? choice.random.below(choice.arms()) : choice.best;
  };
}

}  // namespace opinfer
