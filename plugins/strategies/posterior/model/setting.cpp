#include "model/setting.hpp"

namespace opinfer::posterior {
namespace {

Parts possible_parts(const Problem& problem, Parts parts) {
  if (problem.is_discrete()) parts.disturbances = parts.slips = false;
  // A record of turns has every single update, and nearly all its steps are mere waiting.
  if (problem.schedule != Schedule::kTogether) parts.slips = parts.latent_opinions = false;
  return parts;
}

}  // namespace

Setting::Setting(const Problem& learning_problem, const Panel& recorded,
                 const SearchSpace& search_space, const Priors& model_priors, Parts wanted)
    : problem(learning_problem),
      answers(recorded),
      space(search_space),
      priors(model_priors),
      parts(possible_parts(problem, wanted)),
      timeline(problem, answers, parts.latent_opinions),
      least_noise(problem.least_noise()) {
  if (parts.disturbances) terms.emplace(problem, timeline, priors);
  for (int rule = 0; rule < problem.capabilities.rules.size(); ++rule) {
    coordinates.emplace_back(problem, rule);
    const Capability& it = capability(rule);
    if (it.linear != nullptr && it.is_average) variants.push_back({rule, Variant::kEven});
    variants.push_back({rule, it.by_likelihood                   ? Variant::kChance
                              : it.is_general()                  ? Variant::kGeneral
                              : it.bounded_confidence != nullptr ? Variant::kGated
                                                                 : Variant::kLinear});
  }
}

std::string Setting::rule_name(int rule) const {
  return rule == problem.capabilities.stand_in ? "any_rule" : problem.request.rules[rule].info.name;
}

}  // namespace opinfer::posterior
