#include "sampler/screening.hpp"

#include <algorithm>

#include "opinfer/core/parallel.hpp"
#include "problem/design.hpp"

namespace opinfer::posterior {
namespace {

// For each candidate, the greatest share of the remaining error that it would explain at any step.
std::vector<double> promise_of(const Design& design) {
  RowMatrix columns = design.columns;
  const Eigen::RowVectorXd full_norms = columns.colwise().squaredNorm();
  std::vector<double> promise(design.candidate_count());
  for (int step = 0; step < std::min<int>(12, columns.rows() / 2); ++step) {
    const Eigen::RowVectorXd norms = columns.colwise().squaredNorm();
    const Eigen::RowVectorXd products = columns.rightCols(1).transpose() * columns;
    int best = -1;
    double best_share = 0;
    for (int column = 0; column < design.change_column(); ++column) {
      if (!(norms[column] > 1e-12 * full_norms[column])) continue;
      const double share =
          products[column] * products[column] / (norms[column] * norms[design.change_column()]);
      if (share > best_share) std::tie(best, best_share) = std::pair(column, share);
      if (column >= design.first_own) continue;
      double& of_candidate = promise[column % design.candidate_count()];
      of_candidate = std::max(of_candidate, share);
    }
    if (best < 0) break;
    const Eigen::VectorXd direction = columns.col(best).normalized();
    const Eigen::RowVectorXd along = direction.transpose() * columns;
    columns.noalias() -= direction * along;
  }
  return promise;
}

// With no linear rule to go by, those who come closest are the likeliest to be heard.
std::vector<double> closeness_of(const AgentRows& rows, const std::vector<int>& candidates) {
  std::vector<double> closeness(candidates.size());
  for (const Transition& row : rows.transitions) {
    for (int place = 0; place < candidates.size(); ++place) {
      closeness[place] -= std::abs(row.before.gap(candidates[place]));
    }
  }
  return closeness;
}

}  // namespace

void screen_pairs(const Problem& problem, int most, PairTable& pairs) {
  const int size = problem.size();
  std::vector<std::vector<int>> kept(size);
  parallel_for(size, [&](int i) {
    kept[i] = pairs.possible_sources(i);
    if (kept[i].size() <= most) return;
    const std::vector<double> promise = problem.forms.edge_features.empty()
                                            ? closeness_of(problem.agents[i], kept[i])
                                            : promise_of(Design(problem, i, kept[i]));
    std::vector<std::pair<double, int>> ranked;
    ranked.reserve(promise.size());
    for (int place = 0; place < promise.size(); ++place)
      ranked.emplace_back(-promise[place], kept[i][place]);
    std::ranges::sort(ranked);
    kept[i].resize(problem.directed() ? most : most / 2);  // The other ends add as many again.
    for (int place = 0; place < kept[i].size(); ++place) kept[i][place] = ranked[place].second;
    std::ranges::sort(kept[i]);
  });
  for (int target = 0; target < size; ++target) {
    for (int source = 0; source < size; ++source) {
      if (pairs.at(source, target) == EdgeStatus::kUnknown &&
          !std::ranges::binary_search(kept[target], source) &&
          (problem.directed() || !std::ranges::binary_search(kept[source], target))) {
        pairs.set(source, target, EdgeStatus::kAbsent);
      }
    }
  }
}

}  // namespace opinfer::posterior
