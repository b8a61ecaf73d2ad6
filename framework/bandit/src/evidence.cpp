#include "evidence.hpp"

#include <algorithm>
#include <cmath>

namespace opinfer::bandit {
namespace {

// A known negative edge rules out the rules that have none, unless that leaves no rule at all.
AgentConstraints constraints_with_signs(const LearnRequest& request, int agent) {
  AgentConstraints known = constraints_of(request, agent);
  const auto is_unsigned = [&](int rule) {
    return request.rules[rule].info.negative_edges == NegativeEdges::kNever;
  };
  if (std::ranges::count(known.required, -1, &Neighbour::sign) > 0 &&
      !std::ranges::all_of(known.rules, is_unsigned)) {
    std::erase_if(known.rules, is_unsigned);
  }
  return known;
}

}  // namespace

Evidence::Evidence(const LearnRequest& learn_request, const BanditOptions& bandit_options,
                   int index)
    : request(learn_request),
      options(bandit_options),
      agent(index),
      known(constraints_with_signs(request, agent)),
      transitions_(transitions_of(request.data, agent)),
      open_(request.data.size(), 1) {
  const std::size_t count = transitions_.size();
  const auto share = static_cast<std::size_t>(options.train_fraction * count + 1e-9);
  training_count_ = std::min(count, std::max<std::size_t>(share, 1));

  for (const Transition& transition : transitions_) {
    unit_ = std::max(unit_, std::abs(transition.before.own()));
    movement_ = std::hypot(movement_, transition.change() / std::sqrt(count));
    for (int other = 0; other < open_.size() && !anyone_skips_; ++other) {
      anyone_skips_ = skips(other, transition);
    }
  }

  open_[agent] = 0;
  for (const Neighbour& neighbour : known.required) open_[neighbour.agent] = 0;
  for (const int other : known.excluded) open_[other] = 0;
}

bool Evidence::skips(int other, const Transition& transition) const {
  return request.data.trajectories[transition.trajectory].skips(other, transition.step);
}

std::vector<Transition> Evidence::without_skips(std::span<const Transition> transitions,
                                                const std::vector<Neighbour>& neighbours) const {
  std::vector<Transition> kept;
  for (const Transition& transition : transitions) {
    const auto is_skipping = [&](const Neighbour& other) { return skips(other.agent, transition); };
    if (std::ranges::none_of(neighbours, is_skipping)) kept.push_back(transition);
  }
  return kept;
}

double Evidence::error_of(const Rule& rule, const AgentModel& model,
                          std::span<const Transition> transitions) const {
  if (!anyone_skips_) return one_step_rmse(rule, model, transitions);
  const std::vector<Transition> kept = without_skips(transitions, model.neighbours);
  return one_step_rmse(rule, model, kept.empty() ? transitions : kept);
}

bool Evidence::is_explained(double error) const {
  return error <= std::max(error_floor(), options.fit_tolerance * movement_);
}

FitRequest Evidence::request_for(Support support, const Row& row) const {
  FitRequest result{.support = support, .excluded = known.excluded};
  const bool fixed = support == Support::kFixed;
  result.all_constraints = fixed || options.plus;
  result.required.reserve(known.required.size() + row.size() - std::ranges::count(row, 0));
  auto next_known = known.required.begin();
  for (int other = 0; other < row.size(); ++other) {
    if (next_known != known.required.end() && next_known->agent == other) {
      result.required.push_back(*next_known++);
    } else if (is_open(other) && (fixed ? row[other] != 0 : row[other] > 0)) {
      result.required.push_back({other, fixed ? 0 : 1});
    }
  }
  return result;
}

FitRequest Evidence::fixed_on(const Row& row) const { return request_for(Support::kFixed, row); }

FitRequest Evidence::sparse_from(const Row& row, int banned) const {
  FitRequest result = request_for(Support::kSparse, row);
  if (banned >= 0)
    result.excluded.insert(std::ranges::lower_bound(result.excluded, banned), banned);
  return result;
}

}  // namespace opinfer::bandit
