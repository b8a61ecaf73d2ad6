#include "opinfer/kit/linear_rule.hpp"

#include <numeric>

#include "declared.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/linear/learner.hpp"

namespace opinfer::kit {
namespace {

class FeatureRule : public Rule, LinearForm {
 public:
  FeatureRule(Declaration declaration, detail::Features features, const Options& options)
      : declaration_(std::move(declaration)),
        features_(std::move(features)),
        fitting_(LinearFitOptions::from(options)) {
    fitting_.negative_edges = declaration_.negative_edges;
  }

  AgentModel draw(const DrawRequest& request) const override {
    std::vector<double> values = draw_values(declaration_, request);
    const std::span own = std::span(values).first(declaration_.parameters.size());
    const std::span strengths = std::span(values).subspan(own.size(), request.neighbours.size());
    if (is_average()) {
      const double left = std::max(0.0, 1 - std::accumulate(own.begin(), own.end(), 0.0));
      for (double& strength : strengths) strength *= left;
    }
    return model(request.neighbours, strengths, own);
  }

  double step(const AgentModel& model, const Situation& now) const override {
    double next = now.own();
    for (const Neighbour& other : model.neighbours) {
      if (!now.present(other.agent)) continue;
      next += std::abs(other.weight.value_or(0)) * edge_feature(now, other.agent, other.sign);
    }
    for (int k = 0; k < declaration_.parameters.size(); ++k) {
      next += model.parameter(declaration_.parameters[k].name) * own_feature(now, k);
    }
    return next;
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    return linear_learner(*this, request, fitting_);
  }

  const LinearForm* linear_form() const override { return this; }

 private:
  double edge_feature(const Situation& now, int neighbour, int sign) const override {
    return features_.edge(now, neighbour, sign);
  }

  double own_feature(const Situation& now, int k) const override { return features_.own(now, k); }

  std::vector<Range> own_coefficients() const override {
    std::vector<Range> ranges;
    ranges.reserve(declaration_.parameters.size());
    for (const Parameter& parameter : declaration_.parameters) ranges.push_back(parameter.range);
    return ranges;
  }

  bool is_average() const override { return declaration_.weights == Weights::kShares; }

  AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                   std::span<const double> own) const override {
    std::vector<double> values(own.begin(), own.end());
    values.insert(values.end(), strengths.begin(), strengths.end());
    if (is_average()) values.push_back(1 - std::accumulate(values.begin(), values.end(), 0.0));
    return model_of(declaration_, std::move(neighbours), values);
  }

  Declaration declaration_;
  detail::Features features_;
  LinearFitOptions fitting_;
};

}  // namespace

RuleInfo detail::linear_info(const Declaration& declaration, bool has_own_features) {
  const std::string rule = "rule '" + declaration.name + "': ";
  if (declaration.weights == Weights::kNone) {
    throw InputError(rule + "a linear rule has weights; use add_rule for Weights::kNone");
  }
  if (has_own_features == declaration.parameters.empty()) {
    throw InputError(rule + "each of the .parameters multiplies an own_feature; give both or none");
  }
  RuleInfo info = info_of(declaration);
  for (OptionSpec& option : LinearFitOptions::specs()) info.options.push_back(std::move(option));
  return info;
}

std::unique_ptr<Rule> detail::linear_rule(Declaration declaration, Features features,
                                          const Options& options) {
  return std::make_unique<FeatureRule>(std::move(declaration), std::move(features), options);
}

}  // namespace opinfer::kit
