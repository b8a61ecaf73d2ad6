// The kind of each move. An agent repeats itself at a rate of its own, r_i ~ Beta(ν m, ν (1 - m)).
// Otherwise it rests, or has wild or wide noise, each with a chance that all agents share. Those
// three chances are updated with the kinds summed out, and m with the r_i integrated out.

#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

class MoveKinds : public Block {
 public:
  explicit MoveKinds(ChainState& state)
      : state_(state),
        priors_(state.setting.priors),
        wide_("moves.wide_log_odds", priors_.wide_move, kLogOdds),
        wild_("moves.wild_log_odds", priors_.wild_move, kLogOdds),
        rest_("moves.rest_log_odds", priors_.rest, kLogOdds),
        repeat_("moves.repeat_log_odds", priors_.repeat, kLogOdds),
        has_idle_moments_(std::ranges::any_of(state.setting.timeline.gaps, [](const Gap& gap) {
          return gap.place != Gap::kBetween;
        })) {
    for (Agent& agent : state.agents) agent.repeat_rate = logistic(repeat_.value);
  }

  std::string name() const override { return "move_kinds"; }
  std::vector<Parameter*> parameters() override { return {&wide_, &wild_, &rest_, &repeat_}; }

  void refresh() override {
    const double rest = state_.rest_rate = logistic(rest_.value);
    const double wild = (1 - rest) * logistic(wild_.value);
    const double wide = (1 - rest - wild) * logistic(wide_.value);
    chances_ << 1 - rest - wild - wide, wide, wild, rest;
  }

  double log_density() override {
    const std::vector<Tally> tallies = tally();
    double sum = log_prior_of_parameters() + log_probability_of_repeats(tallies);
    const ByKind logs = chances_.log();
    for (const Tally& own : tallies) {
      sum += (own.responses * logs).sum() + log_gamma(priors_.repeat_rounds) -
             log_gamma(priors_.repeat_rounds + own.repeats + own.responses.sum());
    }
    return sum;
  }

  void draw_from_prior(Random& random) override {
    draw_parameters(random);
    for (Agent& agent : state_.agents) {
      draw_repeat_rate(agent, {}, random);
      for (MoveKind& kind : agent.kinds) kind = draw_kind(ByKind::Ones(), 1, agent, random);
      state_.set_noise(agent);
    }
  }

  void update(Random& random) override {
    state_.given_slips(random);
    // Before the first edge, the odd kinds would take over the moves that edges explain.
    const bool learns =
        state_.phase != Phase::kConditional && state_.phase != Phase::kDisturbancesFirst;
    list_densities();
    for (Parameter* number : {&wide_, &wild_, &rest_}) {
      if (learns) number->update(state_.is_adapting(), random, [&] { return log_likelihood(); });
    }

    auto density = densities_.begin();
    LogProduct probability;
    for (Agent& agent : state_.agents) {
      if (!state_.has_normal_errors(agent)) continue;
      for (const Transition& row : agent.rows) {
        const MoveKind kind = draw_kind(density->responses, density->repeat, agent, random);
        agent.kinds[state_.moment_of(row)] = kind;
        const ByKind masses = (1 - agent.repeat_rate) * density->responses * chances_;
        const double of_repeat = agent.repeat_rate * density->repeat;
        probability.multiply(
            (kind == MoveKind::kRepeat ? of_repeat : masses[static_cast<int>(kind)]) /
            (masses.sum() + of_repeat));
        ++density;
      }
    }
    state_.log_probability_of_kinds = probability.log();

    const std::vector<Tally> tallies = tally();
    if (learns)
      repeat_.update(state_.is_adapting(), random,
                     [&] { return log_probability_of_repeats(tallies); });
    for (Agent& agent : state_.agents) {
      draw_repeat_rate(agent, tallies[agent.index], random);
      draw_idle_kinds(agent, random);
      state_.set_noise(agent);
    }
    state_.outdate_evidence();
    state_.work += 100 * densities_.size() + 500 * state_.agents.size();
  }

  void report(Statistics& statistics) override {
    const std::vector<MoveKind>& kinds = state_.agents.front().kinds;
    for (int kind = 0; kind <= static_cast<int>(MoveKind::kRepeat); ++kind)
      statistics.emplace_back("first_kinds_" + std::to_string(kind),
                              std::ranges::count(kinds, MoveKind(kind)));
    statistics.emplace_back("first_repeat_rate", state_.agents.front().repeat_rate);
  }

 private:
  static constexpr Range kLogOdds{-20, 20};  // Within these no chance rounds to 0 or 1.
  using ByKind = Eigen::Array<double, 4, 1, Eigen::DontAlign>;  // But for a repeat.

  // Of one move, up to a factor.
  struct Densities {
    ByKind responses;
    double repeat;
    double repeat_rate;
  };
  struct Tally {
    ByKind responses = ByKind::Zero();
    double repeats = 0;
  };

  void list_densities() {
    densities_.clear();
    for (const Agent& agent : state_.agents) {
      if (!state_.has_normal_errors(agent)) continue;
      const NoiseVariances noise = state_.variances(agent);
      const Eigen::VectorXd at_rest = agent.moves - state_.slip_moves(agent);
      for (int row = 0; row < agent.size(); ++row) {
        const double eccentricity =
            state_.setting.timeline.eccentricity(agent.index, state_.moment_of(agent.rows[row]));
        std::array<double, 5> surprises{};
        std::array<double, 5> precisions{};
        for (int kind = 0; kind < surprises.size(); ++kind) {
          const double error = MoveKind(kind) == MoveKind::kRepeat ? agent.moves[row]
                               : MoveKind(kind) == MoveKind::kRest
                                   ? at_rest[row]
                                   : at_rest[row] - agent.rule_moves[row] - agent.term_moves[row];
          precisions[kind] = 1 / noise.of_move(MoveKind(kind), eccentricity);
          surprises[kind] = square(error) * precisions[kind];
        }
        const double least = std::ranges::min(surprises);
        const auto density = [&](int kind) {
          return surprises[kind] - least < 100 ? std::exp((least - surprises[kind]) / 2) *
                                                     std::sqrt(precisions[kind] * noise.floor)
                                               : 1e-50;
        };
        densities_.push_back(
            {{density(0), density(1), density(2), density(3)}, density(4), agent.repeat_rate});
      }
    }
  }

  double log_likelihood() {
    refresh();
    LogProduct product;
    for (const auto& [responses, repeat, rate] : densities_)
      product.multiply((1 - rate) * (responses * chances_).sum() + rate * repeat);
    return product.log();
  }

  MoveKind draw_kind(const ByKind& responses, double repeat, const Agent& agent,
                     Random& random) const {
    const ByKind masses = (1 - agent.repeat_rate) * responses * chances_;
    double left = random.uniform() * (masses.sum() + agent.repeat_rate * repeat);
    int kind = 0;
    while (kind < masses.size() && (left -= masses[kind]) >= 0) ++kind;
    return MoveKind(kind);
  }

  // Those that explain no move follow their prior, ready for a change of rule or of presence.
  void draw_idle_kinds(Agent& agent, Random& random) const {
    const bool rows_are_idle = !state_.has_normal_errors(agent);
    if (!rows_are_idle && !has_idle_moments_) return;
    int row = 0;
    for (int moment = 0; moment < agent.kinds.size(); ++moment) {
      const bool is_row = row < agent.size() && state_.moment_of(agent.rows[row]) == moment;
      row += static_cast<int>(is_row);
      if (is_row ? rows_are_idle : has_idle_moments_)
        agent.kinds[moment] = draw_kind(ByKind::Ones(), 1, agent, random);
    }
  }

  std::vector<Tally> tally() const {
    std::vector<Tally> tallies(state_.agents.size());
    for (const Agent& agent : state_.agents) {
      if (!state_.has_normal_errors(agent)) continue;
      Tally& own = tallies[agent.index];
      for (const Transition& row : agent.rows) {
        const MoveKind kind = agent.kinds[state_.moment_of(row)];
        ++(kind == MoveKind::kRepeat ? own.repeats : own.responses[static_cast<int>(kind)]);
      }
    }
    return tallies;
  }

  // The beta-binomial law, without the factors that do not hold m.
  double log_probability_of_repeats(const std::vector<Tally>& tallies) const {
    const double repeats = priors_.repeat_rounds * logistic(repeat_.value);
    const double responses = priors_.repeat_rounds * logistic(-repeat_.value);
    const std::array without{log_gamma(repeats), log_gamma(responses)};
    double sum = 0;
    for (const Tally& own : tallies) {
      if (own.repeats > 0) sum += log_gamma(repeats + own.repeats) - without[0];
      sum += log_gamma(responses + own.responses.sum()) - without[1];
    }
    return sum;
  }

  void draw_repeat_rate(Agent& agent, const Tally& own, Random& random) const {
    agent.repeat_rate = logistic(draw_beta_log_odds(
        priors_.repeat_rounds * logistic(repeat_.value) + own.repeats,
        priors_.repeat_rounds * logistic(-repeat_.value) + own.responses.sum(), random));
  }

  ChainState& state_;
  const Priors& priors_;
  Parameter wide_;
  Parameter wild_;
  Parameter rest_;
  Parameter repeat_;
  bool has_idle_moments_;  // At which a move may come into being.
  ByKind chances_;
  std::vector<Densities> densities_;
};

}  // namespace

void add_move_kinds(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<MoveKinds>(state));
}

}  // namespace opinfer::posterior
