// A rule that is linear in its coefficients w, perhaps given some sampled parameters z:
//
//   y = fixed_move(z) + X(z) w + error.

#include "evidence/coordinates.hpp"
#include "evidence/linear_evidence.hpp"
#include "evidence/rule_evidence.hpp"

namespace opinfer::posterior {
namespace {

class LinearRule : public RuleEvidence {
 public:
  LinearRule(const EvidenceSource& source, Gram& shared_gram)
      : source_(source),
        agent_(source.agent),
        layout_(source.capability().shaped ? *source.capability().shaped
                                           : source.state.setting.problem.capabilities),
        capability_(source.capability().shaped ? layout_.rules.front() : source.capability()),
        law_(source.state.weight_laws[source.variant.rule]),
        is_even_(source.variant.kind == Variant::kEven),
        gram_(&shared_gram) {
    if (!source.capability().shaped) return;
    own_gram_ = std::make_unique<Gram>(source.state, agent_, source.whitening, layout_);
    gram_ = own_gram_.get();
  }

  void reset() override {
    if (!own_gram_) return;
    const Problem& problem = source_.state.setting.problem;
    const int rule = source_.variant.rule;
    shaped_ = problem.request.rules[rule]->linear_form_at(
        source_.state.setting.coordinates[rule].model(source_.values().coordinates));
    gram_->reset(shaped_.get());
    source_.state.work += 800;
  }

  double log_evidence(const Links& links) override {
    thread_local LinearEvidence evidence;
    const double size = links.size() + 1;
    source_.state.work += 50 + size * size * (is_even_ ? 3 : 6 + size / 4);
    const LinearEvidence::Input input{*gram_, capability_, law_, links};
    return is_even_ ? evidence.even(input) : evidence.uneven(input);
  }

  double log_likelihood() override { return log_evidence(agent_.links); }

  const RulePrior& prior() override {
    thread_local RulePrior prior;
    thread_local Eigen::MatrixXd features;
    law_.standardise(agent_.links, is_even_, mean_, root_);
    features.resize(agent_.size(), mean_.size());
    prior.mean.resize(agent_.size());
    for (int row = 0; row < agent_.size(); ++row) {
      const Situation& now = agent_.rows[row].before;
      int k = 0;
      for (const Link link : agent_.links) features(row, k++) = edge_feature(link, now);
      for (const int own : capability_.own) features(row, k++) = gram_->own_feature(own, now);
      prior.mean[row] = gram_->fixed_move(now);
    }
    prior.mean.noalias() += features.lazyProduct(mean_);
    prior.loadings.noalias() = features.lazyProduct(root_);
    source_.state.work += 300 + features.size() * ((own_gram_ ? 50 : 5) + root_.cols() / 2.0);
    return prior;
  }

  void set_coefficients() override {
    agent_.coefficients.noalias() = mean_ + root_.lazyProduct(agent_.deviates);
  }

  double move(const Situation& now) override {
    double sum = gram_->fixed_move(now);
    const double* coefficient = agent_.coefficients.data();
    for (const Link link : agent_.links) sum += *coefficient++ * edge_feature(link, now);
    for (const int own : capability_.own) sum += *coefficient++ * gram_->own_feature(own, now);
    return sum;
  }

  AgentModel model() override {
    Capability capability = capability_;
    if (shaped_) capability.linear = shaped_.get();
    return linear_model(layout_, capability, source_.neighbours(agent_.links),
                        {agent_.coefficients.begin(), agent_.coefficients.end()});
  }

 private:
  [[gnu::always_inline]] double edge_feature(Link link, const Situation& now) const {
    const auto [shared, factor] = capability_.use(link.sign);
    return factor * gram_->edge_feature(shared, link.candidate, now);
  }

  EvidenceSource source_;
  Agent& agent_;
  const Capabilities& layout_;
  const Capability& capability_;
  const WeightLaw& law_;
  bool is_even_;
  Gram* gram_;
  std::unique_ptr<Gram> own_gram_;  // These two where the features depend on sampled parameters.
  std::unique_ptr<LinearForm> shaped_;
  Eigen::VectorXd mean_;
  Eigen::MatrixXd root_;
};

}  // namespace

std::unique_ptr<RuleEvidence> linear_rule(const EvidenceSource& source, Gram& gram) {
  return std::make_unique<LinearRule>(source, gram);
}

}  // namespace opinfer::posterior
