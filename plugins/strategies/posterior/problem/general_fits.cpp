#include "problem/general_fits.hpp"

#include <algorithm>
#include <numeric>

namespace opinfer::posterior {

GeneralFits::GeneralFits(const Problem& problem, int agent, int rule,
                         std::span<const Transition> rows)
    : problem_(problem),
      rows_(rows),
      rule_(problem.request.rules[rule]),
      learner_(rule_->learner(
          {agent, problem.size(), rows, Random(problem.request.seed).fork(agent)()})) {}

const GeneralFit* GeneralFits::fit(const std::vector<Neighbour>& neighbours) {
  Links key;
  key.reserve(neighbours.size());
  for (const Neighbour& neighbour : neighbours) key.push_back({neighbour.agent, neighbour.sign});
  const auto [entry, is_new] = fits_.try_emplace(std::move(key));
  std::optional<GeneralFit>& fit = entry->second;
  if (is_new) {
    if (auto model = learner_->fit({.support = Support::kFixed, .required = neighbours})) {
      fit.emplace(GeneralFit{.model = std::move(*model)});
      fit->errors = errors_of(problem_, rows_, *rule_.rule, fit->model);
      fit->squares =
          std::inner_product(fit->errors.begin(), fit->errors.end(), fit->errors.begin(), 0.0);
      fit->unknowns = rule_.info.parameters.size() + (rule_.info.weighted ? neighbours.size() : 0);
    }
  }
  return fit ? &*fit : nullptr;
}

std::vector<double> errors_of(const Problem& problem, std::span<const Transition> rows,
                              const Rule& rule, const AgentModel& model) {
  // All at once, since a rule may be dear to enter, as one in Python is.
  std::vector<Situation> situations(rows.size());
  std::ranges::transform(rows, situations.begin(), &Transition::before);
  std::vector<Distribution> next(rows.size());
  rule.distributions(model, situations, next);
  std::vector<double> errors(rows.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    errors[row] = (rows[row].after - next[row].mean()) / problem.data_scale.spread;
  }
  return errors;
}

}  // namespace opinfer::posterior
