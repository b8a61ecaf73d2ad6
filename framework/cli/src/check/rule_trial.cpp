#include "rule_trial.hpp"

#include "opinfer/plugin/suitability.hpp"

namespace opinfer::cli::check {
namespace {

// A state tells far less than a number.
int discussions_for(const RuleInfo& rule) { return rule.is_discrete() ? 60 : 20; }

LoadedRule maker_of_data(const Subject& subject, const LoadedRule& rule) {
  if (rule.info.generative) return rule;
  for (const LoadedRule& built_in : built_in_rules(subject.registry)) {
    if (built_in.info.negative_edges == NegativeEdges::kNever && !built_in.info.by_likelihood &&
        !objection(built_in.info, Dimensions{}))
      return built_in;
  }
  throw NotApplicable("no built-in rule is installed that could make data");
}

}  // namespace

RuleTrial::RuleTrial(const Subject& subject, double missing)
    : rule_(subject.registry.rule(subject.name)),
      group_(small_group(subject, {maker_of_data(subject, rule_)}, discussions_for(rule_.info),
                         missing)),
      seed_(subject.seed),
      exact_(1e-7 * (subject.opinions.high - subject.opinions.low)) {
  transitions_.reserve(size());
  for (int agent = 0; agent < size(); ++agent) {
    transitions_.push_back(transitions_of(group_.panel, agent));
  }
}

FitRequest RuleTrial::true_support(int agent) const {
  FitRequest request{.support = Support::kFixed, .required = truth(agent).neighbours};
  for (Neighbour& other : request.required) other.weight.reset();
  return request;
}

std::optional<AgentModel> RuleTrial::fit(int agent, const FitRequest& request) const {
  return fit(agent, request, rule_);
}

std::optional<AgentModel> RuleTrial::fit(int agent, const FitRequest& request,
                                         const LoadedRule& rule) const {
  return rule->learner({agent, size(), transitions(agent), seed_})->fit(request);
}

bool RuleTrial::is_explained_by(int agent, const LoadedRule& rule) const {
  const std::optional<AgentModel> model = fit(agent, true_support(agent), rule);
  return model && one_step_rmse(*rule.rule, *model, transitions(agent)) <= exact_;
}

std::vector<double> RuleTrial::steps(int agent, const AgentModel& model,
                                     const LoadedRule& rule) const {
  std::vector<double> next;
  next.reserve(transitions(agent).size());
  for (const Transition& transition : transitions(agent)) {
    next.push_back(rule->step(model, transition.before));
  }
  return next;
}

}  // namespace opinfer::cli::check
