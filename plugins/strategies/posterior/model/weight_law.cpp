// What the agents under one linear rule have in common. It is updated with their coefficients
// integrated out, which mixes far better than conditioning on them.

#include "model/weight_law.hpp"

#include "evidence/agent_evidence.hpp"
#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

// Where a coefficient is expected: an open end counts as -1 or 1, or as 2 from the other end.
Range expected_range(Range range) {
  if (std::isinf(range.low))
    range.low = std::isinf(range.high) ? -1 : std::min(range.high - 2, -1.0);
  if (std::isinf(range.high)) range.high = std::max(range.low + 2, 1.0);
  return range;
}

class WeightLawBlock : public Block {
 public:
  WeightLawBlock(ChainState& state, int rule, const Capabilities& layout,
                 const Capability& capability)
      : state_(state),
        rule_(rule),
        name_(state.setting.rule_name(rule)),
        law_(state.weight_laws[rule]) {
    const Priors& priors = state.setting.priors;
    const Range variation{.high = std::log(priors.weight_variation)};
    law_.is_average = capability.is_average;
    law_.own.resize(capability.own.size());
    numbers_ = {{name_ + ".log_typical_weight",
                 law_.is_average ? priors.average_weight : priors.other_weight},
                {name_ + ".log_agent_spread", priors.agent_variation, variation},
                {name_ + ".log_edge_spread", priors.edge_variation, variation}};
    // An own coefficient may lie anywhere in its range. Its law is no wider than a uniform one, so
    // that few draws fall outside.
    for (int k = 0; k < capability.own.size(); ++k) {
      const Range range = layout.own_features[capability.own[k]].range;
      const auto [low, high] = expected_range(range);
      const double width = std::max(high - low, 1e-6);
      const double uniform = std::log(width / std::sqrt(12.0));
      const std::string own = name_ + ".own_" + std::to_string(k);
      numbers_.emplace_back(own + ".mean", NormalLaw{(low + high) / 2, width / 2},
                            range.low < range.high ? range : Range{low, low + width});
      numbers_.emplace_back(
          own + ".log_spread", NormalLaw{uniform, 1},
          Range{.high = std::isfinite(range.high - range.low) ? uniform : kUnlimited});
    }
  }

  std::string name() const override { return name_ + ".weights"; }

  std::vector<Parameter*> parameters() override {
    std::vector<Parameter*> list;
    list.reserve(numbers_.size());
    for (Parameter& number : numbers_) list.push_back(&number);
    return list;
  }

  void refresh() override {
    double left = 1;  // What an average's own coefficients leave to the neighbours and the agent.
    int next = 3;
    for (WeightLaw::Own& own : law_.own) {
      own.mean = numbers_[next++].value;
      own.deviation = std::exp(numbers_[next++].value);
      left -= law_.is_average ? own.mean : 0;
    }
    const double share = std::exp(numbers_[0].value);
    law_.typical = std::max(left, state_.setting.priors.least_openness) * share;
    law_.own_slope = law_.is_average && !law_.own.empty() ? share : 0;
    law_.agent_variance = square(law_.typical * std::exp(numbers_[1].value));
    law_.edge_variance = square(law_.typical * std::exp(numbers_[2].value));
  }

  double log_density() override { return log_prior_of_parameters(); }
  void draw_from_prior(Random& random) override { draw_parameters(random); }

  void update(Random& random) override {
    if (state_.phase == Phase::kConditional) return;
    state_.given_no_coefficients();
    std::vector<RuleEvidence*> followers;
    for (const Agent& agent : state_.agents) {
      if (state_.variant_of(agent).rule == rule_)
        followers.push_back(&state_.evidence(agent.index).rule(agent.variant));
    }
    if (followers.empty()) {
      // While annealing, the law stays where it is ready for its first follower.
      if (state_.phase > Phase::kAnnealing) draw_parameters(random);
      return;
    }
    for (Parameter& number : numbers_) {
      number.update(state_.is_adapting(), random, [&] {
        refresh();
        double sum = 0;
        for (RuleEvidence* follower : followers) sum += follower->log_likelihood();
        return sum;
      });
    }
  }

 private:
  ChainState& state_;
  int rule_;
  std::string name_;
  WeightLaw& law_;
  std::vector<Parameter> numbers_;  // The logs of θ and its two variations, then μ and log s.
};

}  // namespace

// The symmetric root of v_e I + v 1 1ᵀ, for a block of n, is √v_e I + (√(v_e + n v) - √v_e) 1 1ᵀ /
// n.
void WeightLaw::standardise(const Links& links, bool even, Eigen::VectorXd& mean,
                            Eigen::MatrixXd& root) const {
  const int count = links.size();
  const int first_own = even ? 0 : count;
  const double share = 1.0 / (count + 1);
  mean.resize(count + own.size());
  root.setZero(mean.size(), first_own + own.size());
  double strength = even ? 1 : typical;
  for (int l = 0; l < own.size(); ++l) {
    mean[count + l] = own[l].mean;
    root(count + l, first_own + l) = own[l].deviation;
    root.col(first_own + l)
        .head(count)
        .setConstant(-(even ? 1 : own_slope) * own[l].deviation * share);
    strength -= even ? own[l].mean : 0;
  }
  mean.head(count).setConstant(strength * share);
  if (even) return;
  const double alone = std::sqrt(edge_variance);
  for (int a = 0; a < count; ++a) {
    const auto is_fellow = [&](Link link) { return block_of(link) == block_of(links[a]); };
    const int fellows = std::ranges::count_if(links, is_fellow);
    const double together =
        (std::sqrt(edge_variance + fellows * covariance(count)) - alone) / fellows;
    for (int b = 0; b < count; ++b) root(b, a) = is_fellow(links[b]) ? together * share : 0;
    root(a, a) += alone * share;
  }
}

void add_weight_laws(ChainState& state, Blocks& blocks) {
  const Capabilities& all = state.setting.problem.capabilities;
  for (int rule = 0; rule < all.rules.size(); ++rule) {
    const Capability& it = all.rules[rule];
    if (it.shaped) {
      blocks.push_back(
          std::make_unique<WeightLawBlock>(state, rule, *it.shaped, it.shaped->rules.front()));
    } else if (it.linear != nullptr) {
      blocks.push_back(std::make_unique<WeightLawBlock>(state, rule, all, it));
    }
  }
}

}  // namespace opinfer::posterior
