// A rule that declares no structure. Its own learner fits it to the answers, once for each set of
// neighbours, and Schwarz's approximation (1978) stands in for the integral over its parameters:
//
//   log Z ≈ -½ [rᵀr + p log(1 + yᵀy / (k + 1))],
//
// with r and y the whitened errors and moves, and p the number of unknowns. It is the one evidence
// that is not exact. See docs/model.md, "What is approximate".

#include "evidence/rule_evidence.hpp"
#include "problem/general_fits.hpp"

namespace opinfer::posterior {
namespace {

class GeneralRule : public RuleEvidence {
 public:
  explicit GeneralRule(const EvidenceSource& source)
      : source_(source),
        agent_(source.agent),
        rule_(*source.state.setting.problem.request.rules[source.variant.rule].rule),
        rows_(source.state.setting.timeline.bridged_rows(agent_.index)),
        fits_(source.state.setting.problem, agent_.index, source.variant.rule, rows_) {}

  void reset() override { signal_ = kMissing; }

  double log_evidence(const Links& links) override {
    const GeneralFit* fit = fit_of(links);
    if (fit == nullptr) return kImpossible;
    if (is_missing(signal_)) signal_ = source_.whitening.whitened_moves().squaredNorm();
    Eigen::VectorXd errors =
        source_.whitening.centred_moves() - agent_.updates.cwiseProduct(moves_under(*fit));
    source_.whitening.apply(errors);
    return -(errors.squaredNorm() + fit->unknowns * std::log1p(signal_ / (links.size() + 1))) / 2;
  }

  double log_likelihood() override { return log_evidence(agent_.links); }

  const RulePrior& prior() override {
    present_ = fit_of(agent_.links);
    prior_.mean =
        present_ != nullptr ? moves_under(*present_) : Eigen::VectorXd::Zero(agent_.size());
    prior_.loadings.resize(agent_.size(), 0);
    return prior_;
  }

  double move(const Situation& now) override {
    if (present_ == nullptr) return 0;
    source_.state.work += 200;
    return (rule_.step(present_->model, now) - now.own()) / source_.state.setting.spread();
  }

  AgentModel model() override { return present_ != nullptr ? present_->model : AgentModel{}; }

 private:
  const GeneralFit* fit_of(const Links& links) {
    const int before = fits_.count();
    const GeneralFit* fit = fits_.fit(source_.neighbours(links));
    source_.state.work +=
        300 + (fits_.count() - before) * 3000.0 * (links.size() + 1) * rows_.size();
    return fit;
  }

  // The fit knows its errors on the answers, which serve until an opinion has been drawn anew.
  Eigen::VectorXd moves_under(const GeneralFit& fit) const {
    const bool is_known = !source_.state.opinions_have_moved && rows_.size() == agent_.size();
    if (!is_known) source_.state.work += 200 * agent_.size();
    std::vector<double> errors =
        is_known ? fit.errors
                 : errors_of(source_.state.setting.problem, agent_.rows, rule_, fit.model);
    return agent_.moves - as_vector(errors);
  }

  EvidenceSource source_;
  Agent& agent_;
  const Rule& rule_;
  std::vector<Transition> rows_;
  GeneralFits fits_;
  const GeneralFit* present_ = nullptr;
  RulePrior prior_;
  double signal_ = kMissing;
};

}  // namespace

std::unique_ptr<RuleEvidence> general_rule(const EvidenceSource& source) {
  return std::make_unique<GeneralRule>(source);
}

}  // namespace opinfer::posterior
