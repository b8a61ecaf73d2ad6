// Each agent's normal coefficients: those of its linear rule, its loadings on the shared terms, and
// its personal effects. Given all else they are jointly normal, and are drawn at once.

#include "evidence/rule_evidence.hpp"
#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

// `next` gives their standard normal deviates, in the order in which Whitening integrates them out,
// and `spare` one for a personal effect on a trajectory without any row.
template <typename Next, typename Spare>
void set_coefficients(ChainState& state, Agent& agent, const RulePrior& rule, const Next& next,
                      const Spare& spare) {
  for (int term = 0; term < agent.personal.size(); ++term) {
    PersonalValues& values = agent.personal[term];
    values.deviates.resize(state.setting.terms->personal[term].effects.size(),
                           values.grade > 0 ? state.setting.timeline.trajectories() : 0);
    for (double& deviate : values.deviates.reshaped()) deviate = spare();
  }
  for_each_personal_effect(state, agent, [&](int term, int effect, int trajectory) {
    agent.personal[term].deviates(effect, std::max(trajectory, 0)) = next();
  });
  for (int term = 0; term < state.terms.size(); ++term) {
    const TermValues& values = state.terms[term];
    agent.loadings[term] = values.acts ? values.mean + values.disparity * values.size * next() : 0;
  }
  agent.deviates.resize(rule.loadings.cols());
  for (double& deviate : agent.deviates) deviate = next();
  agent.coefficients.resize(0);
  state.rule_of(agent).set_coefficients();
  agent.rule_moves = rule.mean + rule.loadings.lazyProduct(agent.deviates);
  state.set_term_moves(agent);
}

class Coefficients : public Block {
 public:
  explicit Coefficients(ChainState& state) : state_(state) {}

  std::string name() const override { return "coefficients"; }

  // That of their deviates.
  double log_density() override {
    double sum = 0;
    for (const Agent& agent : state_.agents) {
      if (!state_.has_normal_errors(agent)) continue;
      for (const double deviate : agent.deviates) sum += log_standard_normal(deviate);
      for (int term = 0; term < state_.terms.size(); ++term) {
        const TermValues& values = state_.terms[term];
        if (values.acts)
          sum += log_standard_normal((agent.loadings[term] - values.mean) /
                                     (values.disparity * values.size));
      }
      for_each_personal_effect(state_, agent, [&](int term, int effect, int trajectory) {
        sum += log_standard_normal(agent.personal[term].deviates(effect, std::max(trajectory, 0)));
      });
    }
    return sum;
  }

  void draw_from_prior(Random& random) override {
    const auto normal = [&] { return random.normal(); };
    for (Agent& agent : state_.agents)
      set_coefficients(state_, agent, state_.rule_of(agent).prior(), normal, normal);
  }

  void update(Random& random) override {
    state_.given_no_coefficients();
    state_.given_coefficients(random);
  }

  void report(Statistics& statistics) override {
    const Agent& agent = state_.agents.front();
    statistics.emplace_back("first_coefficients", agent.coefficients.sum());
    statistics.emplace_back("first_loadings", agent.loadings.sum());
  }

 private:
  ChainState& state_;
};

}  // namespace

void draw_coefficients(ChainState& state, Agent& agent, Random* random) {
  if (state.setting.problem.is_discrete()) return;
  const RulePrior& rule = state.rule_of(agent).prior();
  const auto from_prior = [&] { return random != nullptr ? random->normal() : 0; };
  if (!state.has_normal_errors(agent))
    return set_coefficients(state, agent, rule, from_prior, from_prior);

  thread_local Whitening whitening;
  whitening.reset(state, agent);
  whitening.add_personal_terms();
  whitening.add_shared_terms();
  whitening.add_rule(rule.mean, rule.loadings);
  const Eigen::VectorXd deviates = whitening.effects().draw(whitening.whitened_moves(), random);
  int used = 0;
  set_coefficients(
      state, agent, rule, [&] { return deviates[used++]; }, from_prior);
  state.work += 300 + deviates.size() * (40 + 2 * agent.size());
}

void add_coefficients(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<Coefficients>(state));
}

}  // namespace opinfer::posterior
