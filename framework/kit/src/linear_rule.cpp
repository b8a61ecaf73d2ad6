#include "opinfer/kit/linear_rule.hpp"

#include <numeric>

#include "declared.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/linear/learner.hpp"
#include "projected_fit.hpp"

namespace opinfer::kit {
namespace {

bool is_nonlinear(const Parameter& parameter) {
  return parameter.nonlinear || parameter.shared || parameter.shape != ParameterShape::kNumber;
}

// An author's features, with the parameters of one model.
class FeatureForm : public LinearForm {
 public:
  // `values` as from values_of, though only the nonlinear parameters matter.
  FeatureForm(const Declaration& declaration, const detail::Features& features,
              std::vector<double> values, ByName<std::vector<double>> arrays)
      : declaration_(declaration),
        features_(features),
        values_(std::move(values)),
        holder_{.arrays = std::move(arrays)},
        arrays_(arrays_of(declaration, holder_)),
        me_(declaration.parameters, values_, arrays_) {}
  FeatureForm(const FeatureForm&) = delete;  // It points into itself.
  FeatureForm& operator=(const FeatureForm&) = delete;

  double edge_feature(const Situation& now, int neighbour, int sign) const override {
    return features_.edge(now, neighbour, sign, me_);
  }

  double own_feature(const Situation& now, int k) const override {
    return features_.own(now, k, me_);
  }

  double fixed_move(const Situation& now) const override {
    return features_.fixed ? features_.fixed(now, me_) : 0;
  }

  std::vector<Range> own_coefficients() const override {
    std::vector<Range> ranges;
    for (const Parameter& parameter : declaration_.parameters) {
      if (!is_nonlinear(parameter)) ranges.push_back(parameter.range);
    }
    return ranges;
  }

  bool is_average() const override { return declaration_.weights == Weights::kShares; }

  AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                   std::span<const double> own) const override {
    std::vector<double> values;
    values.reserve(declaration_.parameters.size() + strengths.size());
    auto coefficient = own.begin();
    for (const Parameter& parameter : declaration_.parameters) {
      values.push_back(is_nonlinear(parameter) ? values_[values.size()] : *coefficient++);
    }
    values.insert(values.end(), strengths.begin(), strengths.end());
    const double of_own = std::accumulate(own.begin(), own.end(), 0.0);
    if (is_average())
      values.push_back(1 - std::accumulate(strengths.begin(), strengths.end(), of_own));
    AgentModel result = model_of(declaration_, std::move(neighbours), values);
    result.arrays = holder_.arrays;
    return result;
  }

 private:
  const Declaration& declaration_;
  const detail::Features& features_;
  std::vector<double> values_;
  AgentModel holder_;  // Of the arrays.
  std::vector<Array> arrays_;
  Values me_;
};

class FeatureRule : public Rule {
 public:
  FeatureRule(Declaration declaration, detail::Features features, const Options& options)
      : declaration_(std::move(declaration)),
        features_(std::move(features)),
        info_(detail::linear_info(declaration_, features_.own != nullptr,
                                  features_.fixed != nullptr)),
        fitting_(LinearFitOptions::from(options)) {
    fitting_.negative_edges = declaration_.negative_edges;
    if (std::ranges::none_of(declaration_.parameters, is_nonlinear)) {
      constant_form_ = std::make_unique<FeatureForm>(
          declaration_, features_, std::vector<double>(declaration_.parameters.size()),
          ByName<std::vector<double>>{});
    }
  }

  AgentModel draw(const DrawRequest& request) const override {
    std::vector<double> values = draw_values(declaration_, request);
    const FeatureForm form(declaration_, features_, values, draw_arrays(declaration_, request));
    std::vector<double> own;
    for (int k = 0; k < declaration_.parameters.size(); ++k) {
      if (!is_nonlinear(declaration_.parameters[k])) own.push_back(values[k]);
    }
    const std::span strengths =
        std::span(values).subspan(declaration_.parameters.size(), request.neighbours.size());
    if (form.is_average()) {
      const double left = std::max(0.0, 1 - std::accumulate(own.begin(), own.end(), 0.0));
      for (double& strength : strengths) strength *= left;
    }
    return form.model(request.neighbours, strengths, own);
  }

  double step(const AgentModel& model, const Situation& now) const override {
    return constant_form_ ? step(*constant_form_, model, now)
                          : step(*linear_form_at(model), model, now);
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    return constant_form_ ? linear_learner(*constant_form_, request, fitting_)
                          : projected_learner(*this, info_, request, fitting_);
  }

  const LinearForm* linear_form() const override { return constant_form_.get(); }

  std::unique_ptr<LinearForm> linear_form_at(const AgentModel& model) const override {
    std::vector<double> values;
    values.reserve(declaration_.parameters.size());
    for (const Parameter& parameter : declaration_.parameters) {
      const bool is_read = is_nonlinear(parameter) && parameter.shape == ParameterShape::kNumber;
      values.push_back(is_read ? model.parameter(parameter.name) : 0);
    }
    return std::make_unique<FeatureForm>(declaration_, features_, std::move(values), model.arrays);
  }

 private:
  double step(const LinearForm& form, const AgentModel& model, const Situation& now) const {
    double next = now.own() + form.fixed_move(now);
    for (const Neighbour& other : model.neighbours) {
      if (!now.present(other.agent)) continue;
      next += std::abs(other.weight.value_or(0)) * form.edge_feature(now, other.agent, other.sign);
    }
    int k = 0;
    for (const Parameter& parameter : declaration_.parameters) {
      if (!is_nonlinear(parameter))
        next += model.parameter(parameter.name) * form.own_feature(now, k++);
    }
    return next;
  }

  Declaration declaration_;
  detail::Features features_;
  RuleInfo info_;
  LinearFitOptions fitting_;
  std::unique_ptr<FeatureForm> constant_form_;  // Where no parameter is nonlinear.
};

}  // namespace

RuleInfo detail::linear_info(const Declaration& declaration, bool has_own_features,
                             bool has_fixed_move) {
  const std::string rule = "rule '" + declaration.name + "': ";
  if (declaration.weights == Weights::kNone) {
    throw InputError(rule + "a linear rule has weights; use add_rule for Weights::kNone");
  }
  if (declaration.weights == Weights::kRelative) {
    throw InputError(rule + "relative weights are not linear; use add_rule, or Weights::kShares");
  }
  if (has_own_features == std::ranges::all_of(declaration.parameters, is_nonlinear)) {
    throw InputError(rule +
                     "each of the .parameters multiplies an own_feature; give both or none, or "
                     "mark it .nonlinear");
  }
  if (has_fixed_move && std::ranges::none_of(declaration.parameters, is_nonlinear)) {
    throw InputError(rule + "a fixed_move needs a nonlinear parameter; without one, use add_rule");
  }
  RuleInfo info = info_of(declaration);
  for (int k = 0; k < info.parameters.size(); ++k) {
    info.parameters[k].nonlinear = is_nonlinear(declaration.parameters[k]);
  }
  for (OptionSpec& option : LinearFitOptions::specs()) info.options.push_back(std::move(option));
  return info;
}

std::unique_ptr<Rule> detail::linear_rule(Declaration declaration, Features features,
                                          const Options& options) {
  return std::make_unique<FeatureRule>(std::move(declaration), std::move(features), options);
}

}  // namespace opinfer::kit
