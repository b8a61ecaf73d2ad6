#include "disturbances/terms.hpp"

#include <algorithm>

#include "opinfer/core/parallel.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

using DisturbanceKind = Disturbance::Kind;

// The sum of those present, from which each agent gets the others' mean at no further cost.
struct Crowd {
  explicit Crowd(const State& state) {
    for (const double opinion : state) {
      if (is_missing(opinion)) continue;
      sum += opinion;
      ++count;
    }
  }

  double mean() const { return count > 0 ? sum / count : 0; }
  double gap_from(double own) const { return count > 1 ? (sum - count * own) / (count - 1) : 0; }

  double sum = 0;
  int count = 0;
};

// An unrecorded member is taken to move like a recorded one. So its course relative to the mean is
// a normal mixture of the principal components of theirs, which the power method finds.
Eigen::MatrixXd main_courses(const Trajectory& trajectory, const std::vector<Crowd>& crowds,
                             double spread) {
  constexpr int kMostMembers = 200;
  constexpr int kIterations = 20;
  const int steps = std::max<int>(trajectory.states.size(), 1) - 1;
  Eigen::MatrixXd courses = Eigen::MatrixXd::Zero(steps, Terms::kCourses);
  if (steps == 0) return courses;
  const int size = trajectory.states.front().size();
  const int members = std::min(size, kMostMembers);
  Eigen::MatrixXd distances(steps, members);
  for (int t = 0; t < steps; ++t) {
    for (int k = 0; k < members; ++k) {
      const double opinion = trajectory.states[t][std::int64_t{k} * size / members];
      distances(t, k) =
          is_missing(opinion) ? 0 : std::clamp((opinion - crowds[t].mean()) / spread, -4.0, 4.0);
    }
  }
  for (int k = 0; k < Terms::kCourses; ++k) {
    Eigen::Index largest = 0;
    if (distances.colwise().squaredNorm().maxCoeff(&largest) < 1e-20) break;
    Eigen::VectorXd course = distances.col(largest);
    Eigen::VectorXd weights;
    for (int iteration = 0; iteration < kIterations; ++iteration) {
      weights = (distances.transpose() * course).normalized();
      course = distances * weights;
    }
    distances.noalias() -= course * weights.transpose();
    courses.col(k) = course / std::sqrt(members);
  }
  return courses;
}

}  // namespace

Terms::Terms(const Problem& problem) : features(problem.size()), first_steps{0} {
  list_terms(problem);
  const double spread = problem.data_scale.spread;
  std::vector<std::vector<Crowd>> crowds;
  std::vector<Eigen::MatrixXd> courses;
  for (const Trajectory& trajectory : problem.filled.trajectories) {
    crowds.emplace_back(trajectory.states.begin(), trajectory.states.end());
    courses.push_back(main_courses(trajectory, crowds.back(), spread));
    first_steps.push_back(first_steps.back() + courses.back().rows());
    opening_means.push_back(Crowd(trajectory.anchors()).mean());
  }
  parallel_for(problem.size(), [&](int i) {
    const std::vector<Transition>& rows = problem.agents[i].transitions;
    features[i].resize(rows.size(), column(kCourse) + kCourses);
    for (int row = 0; row < rows.size(); ++row) {
      const Situation& now = rows[row].before;
      const int trajectory = rows[row].trajectory;
      const double mean_gap = crowds[trajectory][now.time].gap_from(now.own()) / spread;
      const auto feature = [&](const SharedTerm& term) -> double {
        switch (term.kind) {
          case DisturbanceKind::kMomentum:
            return (now.own() - now.earlier(i, 1)) / spread;
          case DisturbanceKind::kTrend:
            return 1;
          case DisturbanceKind::kSettling:
            return now.time == 0 ? mean_gap : 0;
          case DisturbanceKind::kSource:
            return (opening_means[trajectory] - now.own()) / spread;
          case DisturbanceKind::kInput:
            return now.input(term.input, term.lead);
          case DisturbanceKind::kGroupMean:
            return mean_gap;
          case DisturbanceKind::kShock:  // Its series is all there is to it.
          case DisturbanceKind::kLevel:  // These two are personal terms.
          case DisturbanceKind::kUnseen:
            break;
        }
        return 0;
      };
      auto values = features[i].row(row);
      for (int k = 0; k < shared.size(); ++k) values[k] = feature(shared[k]);
      values[column(kAnchorGap)] = (now.anchor - now.own()) / spread;
      values[column(kOpeningGap)] = (opening_means[trajectory] - now.anchor) / spread;
      values[column(kConstant)] = 1;
      values[column(kMeanGap)] = mean_gap;
      values.tail(kCourses) = courses[trajectory].row(now.time);
    }
  });
  set_units(problem);
}

void Terms::list_terms(const Problem& problem) {
  // Where no edge is possible nobody is heard, so nothing may stand for other members either.
  const Knowledge& known = problem.request.knowledge;
  const bool social = known.unlisted != EdgeStatus::kAbsent || !known.edges.empty();
  shared = {{DisturbanceKind::kMomentum, 0.1}, {DisturbanceKind::kTrend, 0.1},
            {DisturbanceKind::kSettling, 0.1}, {DisturbanceKind::kSource, 0.1},
            {DisturbanceKind::kSource, 0.02},  {DisturbanceKind::kSource, 0.01},
            {DisturbanceKind::kShock, 0.1},    {DisturbanceKind::kShock, 0.02}};
  for (int input = 0; input < problem.request.data.inputs.size(); ++input) {
    for (const int lead : {0, 1}) shared.push_back({DisturbanceKind::kInput, 0.3, input, lead});
  }
  if (social && problem.size() >= kSmallestCrowd) {
    shared.push_back({DisturbanceKind::kGroupMean, 0.1});
  }

  // A level lies around the first opinion, and nearer to the mean, as that opinion was partly luck.
  personal = {{DisturbanceKind::kLevel,
               {{column(kAnchorGap), 1, 0.3},
                {column(kOpeningGap), 0.25, 0.35},
                {column(kConstant), 0, 0.6, true}}}};
  // In a small group the main courses would be the agent's own.
  constexpr int kFewestToImitate = 8;
  if (!social || problem.size() < kFewestToImitate) return;
  personal.push_back({DisturbanceKind::kUnseen, {{column(kMeanGap), 0.8, 0.6}}});
  for (int k = 0; k < kCourses; ++k) {
    personal.back().effects.push_back({column(kCourse) + k, 0, 1.5, true});
  }
}

void Terms::set_units(const Problem& problem) {
  constexpr double kLargestMove = 2;  // In spreads. No outlier may set a unit.
  double rows = 1e-9;
  double moves = 1e-24;
  Eigen::RowVectorXd squares = Eigen::RowVectorXd::Constant(shared.size(), 1e-24);
  for (int i = 0; i < problem.size(); ++i) {
    rows += problem.agents[i].size();
    for (const double move : problem.agents[i].change) {
      moves += square(std::min(std::abs(move), kLargestMove));
    }
    squares += features[i].leftCols(shared.size()).colwise().squaredNorm();
  }
  for (int k = 0; k < shared.size(); ++k) {
    SharedTerm& term = shared[k];
    if (term.kind == DisturbanceKind::kGroupMean) {
      term.unit = shared[first_of(DisturbanceKind::kSource)].unit;  // So that the two can swap.
    } else if (term.kind == DisturbanceKind::kShock) {
      term.unit = std::sqrt(moves / rows);
    } else if (squares[k] < 1e-20) {
      term.prior_probability = 0;
    } else if (term.kind == DisturbanceKind::kInput || term.kind == DisturbanceKind::kTrend) {
      term.unit = std::sqrt(moves / squares[k]);
    } else {  // A share of a distance.
      term.unit = std::clamp(std::sqrt(moves / squares[k]), 1e-3, 0.6);
    }
  }
}

}  // namespace opinfer::posterior
