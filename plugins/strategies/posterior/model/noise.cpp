// The law of the errors. Agent i has the level σ_i, with
//
//   log σ_i = log σ + d T_i,   T_i ~ Student's t on 3 degrees of freedom,
//
// so that one ill-explained agent can go its own way. A share ω of σ_i² is in its slips, of which
// it takes back ρ_i = 1 - U² at once and β_i = (1 - ρ_i) U'² through its anchor, for uniform U and
// U'. The rest grows with its distance from the group. All is updated with the slips integrated
// out.

#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

class NoiseLaw : public Block {
 public:
  explicit NoiseLaw(ChainState& state)
      : state_(state),
        priors_(state.setting.priors),
        log_level_("noise.log_level", priors_.noise),
        log_disparity_("noise.log_disparity", priors_.noise_disparity),
        slip_log_odds_("noise.observation_logit", priors_.slip_share),
        log_growth_("noise.log_eccentricity_gain", priors_.noise_growth),
        shift_(log_level_.slice),
        stretch_(log_disparity_.slice) {
    log_level_.value = std::log(state.typical_level);
    log_level_.limits = {std::log(priors_.least_level * state.setting.least_noise),
                         std::log(priors_.most_level)};
  }

  std::string name() const override { return "noise"; }

  std::vector<Parameter*> parameters() override {
    std::vector<Parameter*> list{&log_level_, &log_disparity_, &log_growth_};
    if (state_.setting.parts.slips) list.push_back(&slip_log_odds_);
    return list;
  }

  void refresh() override {
    set_shared();
    for (Agent& agent : state_.agents) state_.set_noise(agent);
    state_.outdate_evidence();
  }

  // With that of the T_i, in the place of the levels.
  double log_density() override {
    return log_prior_of_parameters() + log_density_of_levels() +
           state_.agents.size() * log_disparity_.value;
  }

  void draw_from_prior(Random& random) override {
    draw_parameters(random);
    for (Agent& agent : state_.agents) {
      agent.log_level = log_level_.value + std::exp(log_disparity_.value) * draw_student_3(random);
      draw_recovery(agent, random);
    }
    refresh();
  }

  void update(Random& random) override {
    if (state_.phase == Phase::kConditional) return;
    state_.given_coefficients(random);
    errors_.resize(state_.agents.size());
    for (const Agent& agent : state_.agents) errors_[agent.index] = agent.errors();
    if (state_.is_adapting()) keep_up_with_floor();

    log_likelihoods_.resize(state_.agents.size());
    for (Agent& agent : state_.agents) update_agent(agent, random);
    const bool adapting = state_.is_adapting();
    for (Parameter* number : {&log_level_, &log_disparity_})
      number->update(adapting, random, [&] { return log_density_of_levels(); });

    // Where the data say little on each level, they can only move as one (Yu and Meng, 2011).
    std::vector<double> standard;
    standard.reserve(state_.agents.size());
    for (const Agent& agent : state_.agents)
      standard.push_back((agent.log_level - log_level_.value) / std::exp(log_disparity_.value));
    const auto update_shared = [&](Parameter& number, Slice& slice) {
      const double before = number.value;
      bool is_first = true;
      std::swap(number.slice, slice);
      number.update(adapting, random, [&] {
        if (std::exchange(is_first, false) && number.value == before)
          return as_vector(log_likelihoods_).sum();
        set_shared();
        const double disparity = std::exp(log_disparity_.value);
        for (Agent& agent : state_.agents) {
          agent.log_level = log_level_.value + disparity * standard[agent.index];
          log_likelihoods_[agent.index] = log_likelihood(agent);
        }
        return as_vector(log_likelihoods_).sum();
      });
      std::swap(number.slice, slice);
    };
    update_shared(log_level_, shift_);
    update_shared(log_disparity_, stretch_);
    update_shared(log_growth_, log_growth_.slice);
    if (state_.setting.parts.slips) update_shared(slip_log_odds_, slip_log_odds_.slice);
    refresh();
  }

  void report(Statistics& statistics) override {
    const Agent& agent = state_.agents.front();
    statistics.emplace_back("first_log_level", agent.log_level);
    statistics.emplace_back("first_recovery", agent.recovery);
    statistics.emplace_back("first_anchoring", agent.anchoring);
  }

 private:
  void set_shared() {
    state_.typical_level = std::exp(log_level_.value);
    state_.slip_share = state_.setting.parts.slips ? logistic(slip_log_odds_.value) : 0;
    state_.noise_growth = std::exp(log_growth_.value);
  }

  // Under a high floor the levels would drift far below it, and be too slow to come back.
  void keep_up_with_floor() {
    const double floor = state_.setting.is_exact ? state_.setting.least_noise : state_.noise_floor;
    log_level_.limits.low =
        std::min(std::log(priors_.least_level * floor), log_level_.limits.high - 1);
    const double shift =
        std::clamp(log_level_.value, log_level_.limits.low, log_level_.limits.high) -
        log_level_.value;
    log_level_.value += shift;
    for (Agent& agent : state_.agents) agent.log_level += shift;
  }

  static void draw_recovery(Agent& agent, Random& random) {
    agent.recovery = 1 - square(random.uniform());
    agent.anchoring = (1 - agent.recovery) * square(random.uniform());
  }

  double log_density_of_level(double log_level) const {
    return log_student_3((log_level - log_level_.value) * std::exp(-log_disparity_.value));
  }

  double log_density_of_levels() const {
    const double per_disparity = std::exp(-log_disparity_.value);
    LogProduct product;
    for (const Agent& agent : state_.agents)
      product.multiply(1 + square((agent.log_level - log_level_.value) * per_disparity) / 3);
    return -2 * product.log() - state_.agents.size() * log_disparity_.value;
  }

  double log_likelihood(Agent& agent) {
    if (!state_.has_normal_errors(agent)) return 0;
    state_.set_noise(agent);
    white_ = errors_[agent.index];
    agent.filter.apply(white_);
    const double sum = -(white_.squaredNorm() + agent.filter.log_determinant()) / 2;
    return std::isnan(sum) ? kImpossible : sum;
  }

  // Three Metropolis steps. The first goes straight to where the errors point, which may be orders
  // of magnitude away, and the other two draw from the prior.
  void update_agent(Agent& agent, Random& random) {
    double& current = log_likelihoods_[agent.index] = log_likelihood(agent);
    const auto step = [&](const auto& propose) {
      const std::tuple kept{agent.log_level, agent.recovery, agent.anchoring};
      const double log_hastings = propose();
      const double proposed = log_likelihood(agent);
      if (accepts(proposed - current + log_hastings, random)) {
        current = proposed;
      } else {
        std::tie(agent.log_level, agent.recovery, agent.anchoring) = kept;
      }
    };
    const double rows = agent.responds.sum();
    const double squares = agent.responds.dot(errors_[agent.index].cwiseAbs2());
    if (squares > 0) {
      const NormalLaw law{std::log(squares / rows) / 2, 1 / std::sqrt(std::min(rows, 16.0))};
      const auto log_weight = [&] {
        return log_density_of_level(agent.log_level) -
               log_student_3((agent.log_level - law.mean) / law.deviation);
      };
      step([&] {
        const double before = log_weight();
        agent.log_level = law.mean + law.deviation * draw_student_3(random);
        return log_weight() - before;
      });
    }
    step([&] {
      agent.log_level = log_level_.value + std::exp(log_disparity_.value) * draw_student_3(random);
      return 0;
    });
    if (!state_.setting.parts.slips) return;
    step([&] {
      draw_recovery(agent, random);
      return 0;
    });
  }

  ChainState& state_;
  const Priors& priors_;
  Parameter log_level_;
  Parameter log_disparity_;
  Parameter slip_log_odds_;
  Parameter log_growth_;
  Slice shift_;  // For the first two, while the levels move with them.
  Slice stretch_;

  std::vector<Eigen::VectorXd> errors_;  // By agent, as is the next.
  std::vector<double> log_likelihoods_;
  Eigen::VectorXd white_;
};

}  // namespace

void add_noise(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<NoiseLaw>(state));
}

}  // namespace opinfer::posterior
