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

}  // namespace

Forms analyse_forms(const RuleSet& rules, const std::vector<Situation>& probes) {
  Forms forms;
  bool any_general = false;
  NegativeEdges general_signs = NegativeEdges::kNever;
  for (const LoadedRule& rule : rules) {
    RuleForm form{.linear = rule->linear_form(), .negative_edges = rule.info.negative_edges};
    if (form.linear == nullptr) form.gated = rule->gated_mean();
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
