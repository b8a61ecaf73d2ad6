// What reaches everybody in one step, where opinions are states. Without it, news that turns the
// whole group would be explained by edges. Whatever the rule, its probabilities p are tilted to
//
//   P(s)  ∝  p(s) exp(κ ε_ts),   ε_ts ~ N(0, 1),
//
// with one size κ = max(level, 0) for all steps t and states s. So κ is 0 at even prior odds.

#include "evidence/rule_evidence.hpp"
#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

class StateShocks : public Block {
 public:
  explicit StateShocks(ChainState& state)
      : state_(state),
        states_(state.setting.coordinates.front().states()),
        level_("shock.level", state.setting.priors.state_shock, {.high = 20}),
        deviates_(Eigen::ArrayXXd::Zero(states_.size(), state.setting.timeline.moments())),
        moves_(deviates_.cols()) {
    level_.value = level_.prior.deviation;  // The shocks explain what they can before any edge.
  }

  std::string name() const override { return "state_shocks"; }
  std::vector<Parameter*> parameters() override { return {&level_}; }

  void refresh() override {
    state_.shock_size = std::max(level_.value, 0.0);
    state_.shock_factors = (state_.shock_size * deviates_).exp();
  }

  double log_density() override { return log_prior_of_parameters() - deviates_.square().sum() / 2; }

  void draw_from_prior(Random& random) override {
    for (double& deviate : deviates_.reshaped()) deviate = random.normal();
    draw_parameters(random);
  }

  void update(Random& random) override {
    list_moves();
    for (int moment = 0; moment < moves_.size(); ++moment) {
      double current = log_likelihood(moment);
      for (double& deviate : deviates_.col(moment)) {
        // This proposal leaves the prior as it is, so only the likelihood decides.
        const double kept = level_.value <= 0 ? 0 : std::sqrt(random.uniform());
        const double before =
            std::exchange(deviate, kept * deviate + std::sqrt(1 - kept * kept) * random.normal());
        const double proposed = log_likelihood(moment);
        if (accepts(proposed - current, random)) {
          current = proposed;
        } else {
          deviate = before;
        }
      }
    }
    if (state_.phase != Phase::kConditional) update_level(random);
    refresh();
  }

  void report(Statistics& statistics) override {
    statistics.emplace_back("first_shock", deviates_(0, 0));
  }

 private:
  struct Move {
    int agent;
    int row;
    int state;
  };

  void list_moves() {
    untilted_.clear();
    for (std::vector<Move>& moves : moves_) moves.clear();
    for (const Agent& agent : state_.agents) {
      untilted_.push_back(state_.rule_of(agent).state_probabilities());
      for (int row = 0; row < agent.size(); ++row) {
        const int state = std::ranges::find(states_, agent.rows[row].after) - states_.begin();
        if (state < states_.size())
          moves_[state_.moment_of(agent.rows[row])].push_back({agent.index, row, state});
      }
    }
  }

  // Without the untilted probability of each move.
  double log_likelihood(int moment) {
    if (level_.value <= 0 || moves_[moment].empty()) return 0;
    factors_ = (level_.value * deviates_.col(moment)).exp();
    LogProduct product;
    for (const auto [agent, row, state] : moves_[moment])
      product.multiply(factors_[state] / (untilted_[agent].col(row) * factors_).sum());
    state_.work += 60 + 8 * moves_[moment].size();
    return product.log();
  }

  // With the deviates held, and then with the shocks themselves held (Yu and Meng, 2011).
  void update_level(Random& random) {
    level_.update(state_.is_adapting(), random, [&] {
      double sum = 0;
      for (int moment = 0; moment < moves_.size(); ++moment) sum += log_likelihood(moment);
      return sum;
    });
    const double held = level_.value;
    if (held <= 0) return;
    const double squares = square(held) * deviates_.square().sum();
    level_.value = Slice().step(held, false, random, [&](double at) {
      return at <= 0 ? kImpossible
                     : level_.log_prior(at) - deviates_.size() * std::log(at) -
                           squares / square(at) / 2;
    });
    deviates_ *= held / level_.value;
  }

  ChainState& state_;
  const std::vector<double>& states_;
  Parameter level_;
  Eigen::ArrayXXd deviates_;               // ε, by state and moment.
  std::vector<std::vector<Move>> moves_;   // By moment.
  std::vector<Eigen::ArrayXXd> untilted_;  // p, by agent, state and row.
  Eigen::ArrayXd factors_;
};

}  // namespace

void add_state_shocks(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<StateShocks>(state));
}

}  // namespace opinfer::posterior
