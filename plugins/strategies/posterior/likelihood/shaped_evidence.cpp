// Given its nonlinear parameters z the rule is a regression like any other,
//
//   y - fixed_move(z) = X(z) w + e,
//
// so LinearEvidence integrates w out, on columns that are filled anew for each z. See
// docs/model.md, "Rules without a closed form".

#include <numeric>

#include "likelihood/conditional_evidence.hpp"
#include "sampler/agent_evidence.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

class ShapedEvidence : public ConditionalEvidence {
 public:
  explicit ShapedEvidence(const EvidenceSource& source)
      : source_(source),
        rows_(source.problem.agents[source.design.agent]),
        capabilities_(*source.problem.capabilities.rules[source.rule].shaped),
        capability_(capabilities_.rules.front()),
        all_{DesignMatrix(source.problem, source.design.agent, {})},
        linked_{all_.design} {
    all_.design.candidates = source.design.candidates;
  }

  void set_noise(const AgentNoise& noise) override {
    noise_ = noise;
    all_.whitened = linked_.whitened = false;
  }

  void set_coordinates(std::span<const double> z) override {
    linear_ =
        source_.problem.request.rules[source_.rule]->linear_form_at(source_.coordinates.model(z));
    capability_.linear = linear_.get();
    all_.filled = linked_.filled = false;
  }

  double log_evidence(const Links& links, bool many) override {
    source_.work += 100 + square(links.size() + 1) * 10;
    if (many) return evidence_on(all_, links);
    std::vector<int> sources;
    own_links_.clear();
    for (const Link link : links) {
      own_links_.push_back({static_cast<int>(sources.size()), link.sign});
      sources.push_back(source_.design.candidates[link.candidate]);
    }
    if (sources != linked_.design.candidates) linked_.filled = false;
    linked_.design.candidates = std::move(sources);
    return evidence_on(linked_, own_links_);
  }

  void explain(const Links& links, Random* random, bool /*firm*/,
               Explanation& explanation) override {
    log_evidence(links, false);
    const std::vector<double> coefficients = evidence_.coefficients(random);
    explanation.model =
        linear_model(capabilities_, capability_, source_.design.neighbours(links), coefficients);
    const DesignMatrix& design = linked_.design;
    std::vector<int> columns;
    std::vector<double> factors;
    design.terms(capability_, own_links_, columns, factors);
    Eigen::VectorXd errors = design.columns.col(design.change_column());
    for (int term = 0; term < columns.size(); ++term) {
      errors -= coefficients[term] * design.columns.col(columns[term]);
    }
    explanation.errors.assign(errors.begin(), errors.end());
  }

 private:
  struct Regression {
    DesignMatrix design;
    Gram gram;
    bool filled = false;
    bool whitened = false;
  };

  void fill(DesignMatrix& design) const {
    design.first_own = capabilities_.edge_features.size() * design.candidates.size();
    design.columns.resize(rows_.size(), design.first_own + capability_.own.size() + 1);
    const double per_spread = 1 / source_.problem.data_scale.spread;
    for (int row = 0; row < rows_.size(); ++row) {
      const Situation& now = rows_.transitions[row].before;
      double* entry = &design.columns(row, 0);
      for (const EdgeFeature& feature : capabilities_.edge_features) {
        for (const int other : design.candidates) {
          *entry++ =
              now.present(other) ? linear_->edge_feature(now, other, feature.sign) * per_spread : 0;
        }
      }
      for (int k = 0; k < capability_.own.size(); ++k)
        *entry++ = linear_->own_feature(now, k) * per_spread;
      *entry = rows_.change[row] - linear_->fixed_move(now) * per_spread;
    }
    source_.work +=
        1000 + design.columns.size() * (20 + 15 * source_.problem.request.data.topics.size());
  }

  double evidence_on(Regression& regression, const Links& links) {
    if (!regression.filled) fill(regression.design);
    if (!regression.filled || !regression.whitened) {
      regression.gram.reset(regression.design, *noise_.whitening);
    }
    regression.filled = regression.whitened = true;
    return evidence_.uneven({regression.design, regression.gram, 1 / square(noise_.level),
                             capability_, source_.prior.linear(), links},
                            kImpossible);
  }

  EvidenceSource source_;
  const AgentRows& rows_;
  const Capabilities& capabilities_;
  Capability capability_;
  std::unique_ptr<LinearForm> linear_;
  AgentNoise noise_;
  Regression all_;     // On all the candidates,
  Regression linked_;  // and on those last linked, which is quicker to fill.
  Links own_links_;    // Into linked_.
  LinearEvidence evidence_;
};

}  // namespace

std::unique_ptr<ConditionalEvidence> shaped_evidence(const EvidenceSource& source) {
  return std::make_unique<ShapedEvidence>(source);
}

}  // namespace opinfer::posterior
