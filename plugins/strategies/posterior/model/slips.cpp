// The slips e(t) ~ N(0, s²): the part of what an agent says that passes again. With the errors
// r = ξ + M e, a draw given r is
//
//   e* + s² Mᵀ Cov(r)⁻¹ (r - ξ* - M e*),
//
// where e* and ξ* come from the prior (Durbin and Koopman, 2002).

#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

void draw_slips_from_prior(ChainState& state, Agent& agent, Random& random) {
  const double deviation = std::sqrt(state.variances(agent).slip);
  for (double& slip : agent.slips) slip = deviation * random.normal();
  state.work += 25 * agent.slips.size();
}

class Slips : public Block {
 public:
  explicit Slips(ChainState& state) : state_(state) {}

  std::string name() const override { return "slips"; }

  // That of their deviates.
  double log_density() override {
    double sum = 0;
    for (Agent& agent : state_.agents)
      sum -=
          as_vector(agent.slips).squaredNorm() / std::max(state_.variances(agent).slip, 1e-300) / 2;
    return sum;
  }

  void draw_from_prior(Random& random) override {
    for (Agent& agent : state_.agents) draw_slips_from_prior(state_, agent, random);
  }

  void update(Random& random) override {
    state_.given_coefficients(random);
    state_.given_slips(random);
  }

  void report(Statistics& statistics) override {
    statistics.emplace_back("first_slip", state_.agents.front().slips.front());
  }

 private:
  ChainState& state_;
};

}  // namespace

void draw_slips(ChainState& state, Agent& agent, Random& random) {
  if (agent.slips.empty()) return;
  draw_slips_from_prior(state, agent, random);
  if (!state.has_normal_errors(agent)) return;
  const NoiseVariances noise = state.variances(agent);
  Eigen::VectorXd errors = state.innovations(agent);
  for (int row = 0; row < agent.size(); ++row) {
    const int moment = state.moment_of(agent.rows[row]);
    const double eccentricity = state.setting.timeline.eccentricity(agent.index, moment);
    errors[row] -= std::sqrt(noise.of_move(agent.kinds[moment], eccentricity)) * random.normal();
  }
  agent.filter.apply(errors);
  agent.filter.apply_transposed(errors);
  for (int row = 0; row < agent.size(); ++row) {
    const double shift = noise.slip * agent.responds[row] * errors[row];
    const int moment = state.moment_of(agent.rows[row]);
    agent.slips[moment + 1] += shift;
    agent.slips[moment] -= agent.recovery * shift;
    agent.slips[state.opening_of(agent, row)] -= agent.anchoring * shift;
  }
  state.work += 200 + 50 * agent.size();
}

void add_slips(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<Slips>(state));
}

}  // namespace opinfer::posterior
