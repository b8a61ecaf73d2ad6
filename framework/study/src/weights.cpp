#include "weights.hpp"

#include <algorithm>

#include "regression.hpp"

namespace opinfer::study {
namespace {

// The partial slope under an intercept for each stratum, whose sums are kept by group.
std::optional<Replicated> slope_within(const std::vector<ByName<RowSums>>& strata, int columns) {
  Eigen::MatrixXd scatter = Eigen::MatrixXd::Zero(columns, columns);
  ByName<Eigen::MatrixXd> due_to;  // What the scatter loses without the group.
  std::set<std::string> groups;
  for (const ByName<RowSums>& stratum : strata) {
    RowSums all(columns);
    for (const auto& [group, sums] : stratum) all.add(sums);
    scatter += all.scatter();
    for (const auto& [group, sums] : stratum) {
      RowSums others = all;
      others.add(sums, -1);
      if (groups.insert(group).second) due_to[group].setZero(columns, columns);
      due_to[group] += all.scatter() - others.scatter();
    }
  }
  return jackknife(groups, [&](const std::string* without) {
    return partial_slope(without == nullptr ? scatter : scatter - due_to.at(*without));
  });
}

void add_row(ByName<RowSums>& stratum, const std::string& group, const Eigen::VectorXd& row) {
  if (row.allFinite()) stratum.try_emplace(group, row.size()).first->second.add(row);
}

}  // namespace

std::optional<Replicated> pull_to_mean(const Discussions& discussions) {
  std::vector<ByName<RowSums>> strata;
  for (const Discussion* one : discussions) {
    const State& first = one->answers.states[0];
    const Moments all = Moments().add(first);
    ByName<RowSums>& stratum = strata.emplace_back();
    for (int i = 0; i < one->size() && all.count > 1; ++i) {
      const double gap = (all.mean - first[i]) * all.count / (all.count - 1);
      add_row(stratum, one->group, Eigen::Vector2d(one->move(i, 0), gap));
    }
  }
  return slope_within(strata, 2);
}

// Least squares for w in
//
//   x_i(t + 1) - x_i(t) = w (m_i(t) - x_i(t)) + b x_i(t) + c·u_i + a_qt + error,
//
// with m_i the mean of those whom i could see, u_i its inputs and a_qt an intercept for each block
// and step. The terms b and a hold every pull towards a point that all groups share, so w rests on
// how one group's mean happens to differ from another's. This is a peer effect under random
// assignment, as in Sacerdote (2001).
//
// In the first step one's neighbours are a fair sample of the group, so w is the sum of the weights
// on them in any network. Later they resemble oneself, and the group's mean would understate it. So
// later steps count only where a log says who was seen.
std::optional<Replicated> weight_across_groups(const std::vector<Discussions>& blocks) {
  if (blocks.empty()) return std::nullopt;
  const int columns = 5 + 2 * static_cast<int>(blocks[0][0]->answers.inputs.size());
  std::vector<ByName<RowSums>> strata;
  for (const Discussions& block : blocks) {
    const std::size_t first_stratum = strata.size();
    for (const Discussion* one : block) {
      const int steps = one->answers.exposure.empty() ? 1 : one->steps();
      strata.resize(std::max(strata.size(), first_stratum + steps));
      const State anchors = one->answers.anchors();
      for (int t = 0; t < steps; ++t) {
        const State means = one->seen_means(one->answers.states[t], t);
        for (int i = 0; i < one->size(); ++i) {
          const double own = one->answers.states[t][i];
          // The first step has a b of its own, and the later ones a term for the first answer.
          Eigen::VectorXd row(columns);
          row << one->move(i, t), is_missing(means[i]) ? 0 : means[i] - own, t == 0 ? own : 0,
              t > 0 ? own : 0, t > 0 ? anchors[i] : 0, one->inputs(i, t);
          add_row(strata[first_stratum + t], one->group, row);
        }
      }
    }
  }
  const std::optional<Replicated> weight = slope_within(strata, columns);
  // From so few groups that it has no interval, the estimate is mostly chance.
  return weight && !weight->deviations.empty() ? weight : std::nullopt;
}

}  // namespace opinfer::study
