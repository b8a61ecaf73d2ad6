#include <algorithm>

#include "regression.hpp"

namespace opinfer::linear {
namespace {

bool is_required(const FitRequest& request, int agent) {
  return std::ranges::binary_search(request.required, agent, {}, &Neighbour::agent);
}

}  // namespace

SparseFit::SparseFit(Regression& regression)
    : regression_(regression),
      agent_count_(regression.request.agent_count),
      strength_count_(agent_count_ * (regression.has_signs() ? 2 : 1)) {
  LeastL1Problem whole = problem(regression);
  solver_ = std::make_unique<LeastL1>(whole);
  box_ = std::move(whole.box);
}

LeastL1Problem SparseFit::problem(Regression& regression) const {
  const int steps = regression.changes.size();
  const int own_count = regression.own_ranges.size();
  const int extra = regression.has_remainder() ? 1 : 0;
  const int count = strength_count_ + own_count + extra;
  LeastL1Problem result{.matrix = Eigen::MatrixXd::Zero(steps + extra, count),
                        .target = Eigen::VectorXd::Ones(steps + extra),
                        .box = Box::uniform(count, 0, kUnlimited),
                        .costs = Eigen::VectorXd::Zero(count),
                        .tolerance = regression.options.tolerance};
  result.costs.head(strength_count_).setOnes();
  for (int k = 0; k < strength_count_; ++k) {
    if (k % agent_count_ == regression.request.agent) {
      result.box.upper[k] = 0;
    } else {
      result.matrix.col(k).head(steps) =
          regression.edge_column(k % agent_count_, k < agent_count_ ? 1 : -1);
    }
  }
  for (int k = 0; k < own_count; ++k) {
    result.matrix.col(strength_count_ + k).head(steps) = regression.own_columns.col(k);
    result.box.lower[strength_count_ + k] = regression.own_ranges[k].low;
    result.box.upper[strength_count_ + k] = regression.own_ranges[k].high;
  }
  result.target.head(steps) = regression.changes;
  if (extra == 0) return result;

  // The row of the sum has no unit, so the others must lose theirs.
  if (const double unit = result.matrix.lpNorm<Eigen::Infinity>(); unit > 0) {
    result.matrix /= unit;
    result.target.head(steps) /= unit;
  }
  result.matrix.row(steps).setOnes();
  result.matrix.row(steps).segment(agent_count_, strength_count_ - agent_count_) *=
      regression.share(-1);
  result.box.lower[count - 1] = regression.min_remainder();
  // Weight that moves from the agent to a positive neighbour leaves the norm as it is. Of those
  // optima, the discount picks the one in which the agent keeps most.
  constexpr double kDiscount = 1e-4;
  result.costs[count - 1] = regression.is_average ? 0 : 1 - kDiscount;
  return result;
}

void SparseFit::choose_sign(Box& box, int agent, int sign, bool required) const {
  if (required) box.lower[unknown(agent, sign)] = regression_.options.min_strength;
  if (regression_.has_signs()) box.upper[unknown(agent, -sign)] = 0;
}

// A linear program cannot say "one sign or the other". So wherever its solution uses both, or
// neither for a required neighbour, the likelier sign is fixed, and failing that the other.
std::optional<Eigen::VectorXd> SparseFit::solve_with_one_sign_each(Box box,
                                                                   const FitRequest& request) {
  std::optional<Eigen::VectorXd> y = solver_->solve_within(box);
  if (!regression_.has_signs()) return y;
  for (int agent = 0; agent < agent_count_; ++agent) {
    if (!y) break;
    const double positive = (*y)[unknown(agent, 1)];
    const double negative = (*y)[unknown(agent, -1)];
    const bool required = is_required(request, agent);
    const bool uses_both = std::min(positive, negative) > regression_.options.edge_threshold;
    const bool too_weak =
        required && std::max(positive, negative) < regression_.options.min_strength;
    if (!uses_both && !too_weak) continue;
    const int likelier = positive >= negative ? 1 : -1;
    for (const int sign : {likelier, -likelier}) {
      Box narrower = box;
      choose_sign(narrower, agent, sign, required);
      y = solver_->solve_within(narrower);
      if (!y) continue;
      box = std::move(narrower);
      break;
    }
    agent = -1;  // The new solution may have unsettled an earlier agent.
  }
  return y;
}

AgentModel SparseFit::model(const Eigen::VectorXd& y, const FitRequest& request) const {
  std::vector<Neighbour> neighbours;
  std::vector<double> strengths;
  for (int agent = 0; agent < agent_count_; ++agent) {
    const int sign = regression_.has_signs() && y[unknown(agent, -1)] > y[agent] ? -1 : 1;
    const double strength = y[unknown(agent, sign)];
    if (strength > regression_.options.edge_threshold || is_required(request, agent)) {
      neighbours.push_back({agent, sign});
      strengths.push_back(strength);
    }
  }
  return regression_.form.model(std::move(neighbours), strengths,
                                {y.data() + strength_count_, regression_.own_ranges.size()});
}

std::optional<AgentModel> SparseFit::fit(const FitRequest& request) {
  if (!solver_->solution()) return {};
  Box box = box_;
  for (const int agent : request.excluded) {
    for (int k = agent; k < strength_count_; k += agent_count_) box.upper[k] = 0;
  }
  for (const Neighbour& neighbour : request.required) {
    const int sign = regression_.has_signs() ? neighbour.sign : 1;
    if (sign != 0) choose_sign(box, neighbour.agent, sign, true);
  }
  const auto y = solve_with_one_sign_each(std::move(box), request);
  if (!y) return {};
  return model(*y, request);
}

}  // namespace opinfer::linear
