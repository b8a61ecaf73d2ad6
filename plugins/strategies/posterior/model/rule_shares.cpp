// Which rule each agent follows. Rule r has the weight exp(λ_r), which an average divides between
// its even and its uneven variant. An agent draws one of the variants that suit its edges, by their
// weights. The λ are updated with those draws summed out.

#include "evidence/agent_evidence.hpp"
#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

class RuleShares : public Block {
 public:
  explicit RuleShares(ChainState& state)
      : state_(state),
        variants_(state.setting.variants),
        evenness_("rules.even_log_odds", state.setting.priors.evenness) {
    for (int rule = 0; rule < state.weight_laws.size(); ++rule)
      shares_.emplace_back(state.setting.rule_name(rule) + ".log_share",
                           state.setting.priors.rule_share);
  }

  std::string name() const override { return "rule_shares"; }

  std::vector<Parameter*> parameters() override {
    std::vector<Parameter*> list;
    list.reserve(shares_.size() + 1);
    for (Parameter& share : shares_) list.push_back(&share);
    if (std::ranges::count(variants_, Variant::kEven, &Variant::kind) > 0)
      list.push_back(&evenness_);
    return list;
  }

  void refresh() override {
    const double even = log_logistic(evenness_.value);
    for (int u = 0; u < variants_.size(); ++u) {
      state_.log_shares[u] = shares_[variants_[u].rule].value;
      // An even variant comes just before its uneven twin.
      if (variants_[u].kind == Variant::kEven) state_.log_shares[u] += even;
      if (u > 0 && variants_[u - 1].kind == Variant::kEven)
        state_.log_shares[u] += even - evenness_.value;
    }
  }

  double log_density() override {
    double sum = log_prior_of_parameters();
    for (const Agent& agent : state_.agents) sum += log_shares_of(agent)[agent.variant];
    return sum;
  }

  void draw_from_prior(Random& random) override {
    draw_parameters(random);
    for (Agent& agent : state_.agents) agent.variant = draw_index(log_shares_of(agent), random);
  }

  void update(Random& random) override {
    if (state_.phase == Phase::kConditional) return;
    state_.given_no_coefficients();
    std::vector<std::vector<double>> evidences;
    evidences.reserve(state_.agents.size());
    for (const Agent& agent : state_.agents)
      evidences.push_back(state_.evidence(agent.index).log_evidences());
    // A sampled rule that lost its share before its numbers were fitted would never win it back.
    if (state_.phase > Phase::kAnnealing || !state_.setting.problem.capabilities.any_sampled())
      update_shares(evidences, random);
    for (Agent& agent : state_.agents)
      agent.variant_probabilities =
          state_.evidence(agent.index).draw_variant(evidences[agent.index], random);
    state_.work += 3000 + 800 * state_.agents.size();
  }

  void report(Statistics& statistics) override {
    for (int u = 0; u < variants_.size(); ++u) {
      statistics.emplace_back("followers_" + std::to_string(u),
                              std::ranges::count(state_.agents, u, &Agent::variant));
    }
  }

 private:
  const std::vector<double>& log_shares_of(const Agent& agent) {
    state_.unprepared_evidence(agent.index).log_shares(has_negative(agent.links), logs_);
    return logs_;
  }

  // The likelihood is Π_i (Σ_u w_u Z_iu) / (Σ_u w_u), over the variants that agent i may follow.
  void update_shares(const std::vector<std::vector<double>>& log_evidences, Random& random) {
    const int count = variants_.size();
    Eigen::MatrixXd evidences(count, state_.agents.size());
    Eigen::MatrixXd allowed(count, state_.agents.size());
    for (const Agent& agent : state_.agents) {
      const std::vector<double>& logs = log_evidences[agent.index];
      const double most = std::ranges::max(logs);
      const bool negative = has_negative(agent.links);
      for (int u = 0; u < count; ++u) {
        evidences(u, agent.index) = std::exp(logs[u] - most);
        allowed(u, agent.index) = state_.evidence(agent.index).may_follow(u, negative) ? 1 : 0;
      }
    }
    Eigen::VectorXd weights(count);
    for (Parameter* parameter : parameters()) {
      parameter->update(state_.is_adapting(), random, [&] {
        refresh();
        weights = as_vector(state_.log_shares).array().exp();
        LogProduct product;
        for (int i = 0; i < evidences.cols(); ++i)
          product.multiply(weights.dot(evidences.col(i)) / weights.dot(allowed.col(i)));
        return product.log();
      });
    }

    // The likelihood ignores a common shift of the λ, so its law comes from their priors alone.
    double precision = 0;
    double pull = 0;
    for (const Parameter& share : shares_) {
      precision += 1 / square(share.prior.deviation);
      pull += (share.prior.mean - share.value) / square(share.prior.deviation);
    }
    const double shift = pull / precision + random.normal() / std::sqrt(precision);
    for (Parameter& share : shares_) share.value += shift;
    refresh();
  }

  ChainState& state_;
  const std::vector<Variant>& variants_;
  std::vector<Parameter> shares_;  // λ, by rule.
  Parameter evenness_;
  std::vector<double> logs_;
};

}  // namespace

void add_rule_shares(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<RuleShares>(state));
}

}  // namespace opinfer::posterior
