#include "problem/forms.hpp"

#include <algorithm>

namespace opinfer::posterior {
namespace {

class SignedPull : public LinearForm {
 public:
  double edge_feature(const Situation& now, int neighbour, int sign) const override {
    return sign * now.gap(neighbour);
  }

  AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> /*strengths*/,
                   std::span<const double> /*own*/) const override {
    return {.neighbours = std::move(neighbours)};
  }
};

bool is_multiple(EdgeFeature a, EdgeFeature b, double factor,
                 const std::vector<Situation>& probes) {
  return std::ranges::all_of(probes, [&](const Situation& now) {
    for (int other = 0; other < now.opinions.size(); ++other) {
      if (other != now.agent && now.present(other) &&
          a.form->edge_feature(now, other, a.sign) !=
              factor * b.form->edge_feature(now, other, b.sign)) {
        return false;
      }
    }
    return true;
  });
}

FeatureUse share_feature(Forms& forms, EdgeFeature wanted, const std::vector<Situation>& probes) {
  const int count = forms.edge_features.size();
  for (int feature = 0; feature < count; ++feature) {
    for (const double factor : {1.0, -1.0}) {
      if (is_multiple(wanted, forms.edge_features[feature], factor, probes))
        return {feature, factor};
    }
  }
  forms.edge_features.push_back(wanted);
  return {count, 1};
}

void add_form(Forms& forms, RuleForm form, const std::vector<Situation>& probes) {
  if (form.linear != nullptr) {
    form.is_average = form.linear->is_average();
    form.positive = share_feature(forms, {form.linear, 1}, probes);
    if (form.takes_negative()) form.negative = share_feature(forms, {form.linear, -1}, probes);
    for (const Range range : form.linear->own_coefficients()) {
      forms.own_features.push_back({form.linear, static_cast<int>(form.own.size()), range});
      form.own.push_back(forms.own_features.size() - 1);
    }
  }
  forms.rules.push_back(std::move(form));
}

// The features change with the parameters, so only their number and the ranges are kept.
std::shared_ptr<const Forms> shaped_forms(const LoadedRule& rule, const Dimensions& dimensions) {
  AgentModel any;
  for (const ParameterSpec& spec : rule.info.parameters) {
    set_values(any, spec,
               std::vector(dimensions.count(spec.shape),
                           std::clamp(1.0, spec.range.low, spec.range.high)));
  }
  const std::unique_ptr<LinearForm> linear = rule->linear_form_at(any);
  RuleForm form{.negative_edges = rule.info.negative_edges,
                .is_average = linear->is_average(),
                .positive = {0}};
  Forms forms{.edge_features = {{nullptr, 1}}};
  if (form.takes_negative()) {
    form.negative = {1};
    forms.edge_features.push_back({nullptr, -1});
  }
  for (const Range range : linear->own_coefficients()) {
    form.own.push_back(forms.own_features.size());
    forms.own_features.push_back({nullptr, form.own.back(), range});
  }
  forms.rules.push_back(std::move(form));
  return std::make_shared<const Forms>(std::move(forms));
}

}  // namespace

bool Forms::any_sampled() const { return std::ranges::any_of(rules, &RuleForm::is_sampled); }

Forms analyse_forms(const RuleSet& rules, const std::vector<Situation>& probes,
                    const Dimensions& dimensions) {
  Forms forms;
  bool any_general = false;
  NegativeEdges general_signs = NegativeEdges::kNever;
  for (const LoadedRule& rule : rules) {
    RuleForm form{.negative_edges = rule.info.negative_edges,
                  .by_likelihood = rule.info.by_likelihood};
    if (!form.by_likelihood &&
        std::ranges::any_of(rule.info.parameters, &ParameterSpec::nonlinear)) {
      form.shaped = shaped_forms(rule, dimensions);
    }
    if (form.is_general()) form.linear = rule->linear_form();
    if (form.is_general()) form.gated = rule->gated_mean();
    any_general |= form.is_general();
    if (form.is_general() && form.takes_negative()) general_signs = NegativeEdges::kAllowed;
    add_form(forms, std::move(form), probes);
  }
  if (any_general) {
    static const SignedPull stand_in;
    forms.stand_in = forms.rules.size();
    add_form(forms, {.linear = &stand_in, .negative_edges = general_signs}, probes);
  }
  return forms;
}

}  // namespace opinfer::posterior
