#include "start/survey/crowd.hpp"

#include <algorithm>

namespace opinfer::posterior::search {

Crowd::Crowd(const Problem& problem) {
  constexpr int kLongestStretch = 64;
  std::vector<const State*> states;
  for (const Trajectory& trajectory : problem.filled.trajectories) {
    first_moment.push_back(states.size());
    for (int step = 0; step + 1 < trajectory.states.size(); ++step) {
      if (step % kLongestStretch == 0) stretches.push_back({static_cast<int>(states.size())});
      stretch_of.push_back(stretches.size() - 1);
      states.push_back(&trajectory.states[step]);
    }
  }

  offsets.resize(states.size(), problem.size());
  for (int moment = 0; moment < moments(); ++moment) {
    const Eigen::Map<const Eigen::ArrayXd> opinions(states[moment]->data(), problem.size());
    const double present = std::max<double>(opinions.isFinite().count(), 1);
    const double mean = opinions.isFinite().select(opinions, 0).sum() / present;
    offsets.row(moment) = (opinions - mean) / problem.data_scale.spread;
  }
  for (int k = 0; k < stretches.size(); ++k) {
    const int end = k + 1 < stretches.size() ? stretches[k + 1].first : moments();
    const auto rows = offsets.middleRows(stretches[k].first, end - stretches[k].first).array();
    const Eigen::MatrixXd known = rows.isFinite().select(rows, 0);
    const double present = std::max<double>(rows.isFinite().rowwise().count().maxCoeff(), 1);
    stretches[k].covariance = known * known.transpose() / present;
  }

  movers = Eigen::VectorXd::Zero(moments());
  for (const AgentRows& rows : problem.agents) {
    for (const Transition& row : rows.transitions) ++movers[moment_of(row)];
  }
}

}  // namespace opinfer::posterior::search
