#include "arm.hpp"

#include <algorithm>
#include <cmath>

namespace opinfer::bandit {
namespace {

// 64 well-mixed bits. A collision, which would only skip one candidate, is not to be expected.
std::size_t fingerprint(const FitRequest& request) {
  std::uint64_t bits = request.support == Support::kFixed ? 1 : 2;
  const auto mix = [&](int agent, int role) { bits = Random(bits).fork(4 * agent + role)(); };
  for (const Neighbour& neighbour : request.required) mix(neighbour.agent, 1 + neighbour.sign);
  for (const int agent : request.excluded) mix(agent, 3);
  return bits;
}

}  // namespace

std::unique_ptr<Learner> Arm::learner_on(std::span<const Transition> transitions) const {
  return rule()->learner(
      {.agent = evidence_.agent,
       .agent_count = evidence_.request.data.size(),
       .transitions = transitions,
       .seed = Random(evidence_.request.seed).fork(evidence_.agent).fork(rule_index_)()});
}

std::optional<AgentModel> Arm::fit_as_asked(const FitRequest& request) {
  if (!learner_) learner_ = learner_on(evidence_.training());
  std::optional<AgentModel> model = learner_->fit(request);
  if (!evidence_.anyone_skips()) return model;
  if (model &&
      one_step_rmse(*rule().rule, *model, evidence_.training()) <= evidence_.error_floor()) {
    return model;
  }
  // A sparse fit may take anyone for a neighbour.
  const FitRequest widest = request.support == Support::kFixed
                                ? request
                                : evidence_.fixed_on(Row(evidence_.request.data.size(), 1));
  const std::vector<Transition> kept =
      evidence_.without_skips(evidence_.training(), widest.required);
  if (kept.size() == evidence_.training().size() || kept.size() <= request.required.size()) {
    return model;
  }
  return learner_on(kept)->fit(request);
}

// Least squares gives a needless neighbour a weight of nearly 0; it is then fitted without.
std::optional<AgentModel> Arm::fit(const FitRequest& request) {
  std::optional<AgentModel> model = fit_as_asked(request);
  if (!model || request.support != Support::kFixed) return model;
  const auto is_needless = [&](const Neighbour& neighbour) {
    return evidence_.is_open(neighbour.agent) &&
           std::abs(neighbour.weight.value_or(1)) <= evidence_.options.edge_threshold;
  };
  if (std::ranges::none_of(model->neighbours, is_needless)) return model;
  Row needed(evidence_.request.data.size());
  for (const Neighbour& neighbour : model->neighbours) {
    needed[neighbour.agent] = is_needless(neighbour) ? 0 : 1;
  }
  return fit_as_asked(evidence_.fixed_on(needed));
}

Merit Arm::merit_of(const std::optional<AgentModel>& model) const {
  if (!model) return {};
  const double error = evidence_.error_of(*rule().rule, *model, evidence_.validation());
  if (!std::isfinite(error)) return {};
  return {std::max(error, evidence_.error_floor()), static_cast<int>(model->neighbours.size())};
}

void Arm::offer(const FitRequest& request) {
  // Nothing betters an error at the floor but fewer edges.
  if (merit_ <= Merit{evidence_.error_floor(), static_cast<int>(request.required.size())}) return;
  const auto [entry, is_new] = seen_.try_emplace(fingerprint(request));
  if (!is_new && entry->second >= merit_) return;
  std::optional<AgentModel> candidate = fit(request);
  entry->second = merit_of(candidate);
  if (!candidate || entry->second >= merit_) return;
  merit_ = entry->second;
  lowest_error_ = std::min(lowest_error_, merit_.error);
  has_fitted_training_ =
      has_fitted_training_ ||
      evidence_.is_explained(evidence_.error_of(*rule().rule, *candidate, evidence_.training()));
  model_ = std::move(candidate);
}

Row Arm::row() const {
  Row result(evidence_.request.data.size());
  if (!model_) return result;
  for (const Neighbour& neighbour : model_->neighbours) result[neighbour.agent] = neighbour.sign;
  return result;
}

double Arm::finite_error() const {
  return std::isfinite(merit_.error) ? merit_.error : evidence_.failure_error();
}

}  // namespace opinfer::bandit
