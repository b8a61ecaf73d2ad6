#include "model/terms.hpp"

#include <algorithm>

#include "problem/mathematics.hpp"

namespace opinfer::posterior {
namespace {

constexpr int kCourses = 3;

// An unrecorded member is taken to move like a recorded one. So its course relative to the mean is
// a normal mixture of the principal components of theirs, which the power method finds.
Eigen::MatrixXd main_courses(const Trajectory& trajectory, double spread) {
  constexpr int kMostMembers = 200;
  constexpr int kIterations = 20;
  const int steps = std::max<int>(trajectory.states.size(), 1) - 1;
  Eigen::MatrixXd courses = Eigen::MatrixXd::Zero(steps, kCourses);
  if (steps == 0) return courses;
  const int size = trajectory.states.front().size();
  const int members = std::min(size, kMostMembers);
  Eigen::MatrixXd distances(steps, members);
  for (int t = 0; t < steps; ++t) {
    const Eigen::Map<const Eigen::ArrayXd> all(trajectory.states[t].data(), size);
    const double mean =
        all.isNaN().select(0, all).sum() / std::max<double>(all.isFinite().count(), 1);
    for (int k = 0; k < members; ++k) {
      const double opinion = all[std::int64_t{k} * size / members];
      distances(t, k) = is_missing(opinion) ? 0 : std::clamp((opinion - mean) / spread, -4.0, 4.0);
    }
  }
  for (int k = 0; k < kCourses; ++k) {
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

Terms::Terms(const Problem& problem, const Timeline& timeline, const Priors& priors)
    : timeline_(timeline), per_spread_(1 / problem.data_scale.spread) {
  for (const Trajectory& trajectory : timeline.bridged.trajectories)
    courses_.push_back(main_courses(trajectory, problem.data_scale.spread));
  list_terms(problem, priors);
  set_units(problem);
}

double Terms::mean_gap(const Transition& row) const {
  const double own = row.before.own();
  return (timeline_.others_mean(row.before.agent, row.trajectory, row.step, own) - own) *
         per_spread_;
}

double Terms::feature(const SharedTerm& term, const Transition& row) const {
  using enum Disturbance::Kind;
  const Situation& now = row.before;
  switch (term.kind) {
    case kMomentum:
      return (now.own() - now.earlier(now.agent, 1)) * per_spread_;
    case kTrend:
      return 1;
    case kSettling:
      return now.time == 0 ? mean_gap(row) : 0;
    case kSource:
      return (timeline_.opening_means[row.trajectory] - now.own()) * per_spread_;
    case kInput:
      return now.input(term.input, term.lead);
    case kGroupMean:
      return mean_gap(row);
    case kShock:  // Its series is all there is to it.
    case kLevel:  // These two are personal terms.
    case kUnseen:
      break;
  }
  return 0;
}

double Terms::feature(const PersonalEffect& effect, const Transition& row) const {
  switch (effect.feature) {
    case PersonalEffect::kAnchorGap:
      return (row.before.anchor - row.before.own()) * per_spread_;
    case PersonalEffect::kOpeningGap:
      return (timeline_.opening_means[row.trajectory] - row.before.anchor) * per_spread_;
    case PersonalEffect::kConstant:
      return 1;
    case PersonalEffect::kMeanGap:
      return mean_gap(row);
    default:
      return courses_[row.trajectory](row.step, effect.feature - PersonalEffect::kCourse);
  }
}

void Terms::list_terms(const Problem& problem, const Priors& priors) {
  using enum Disturbance::Kind;
  // Where no edge is possible nobody is heard, so nothing may stand for other members either.
  const Knowledge& known = problem.request.knowledge;
  const bool social = known.unlisted != EdgeStatus::kAbsent || !known.edges.empty();
  const double first = priors.disturbance;
  const double second = first * priors.further_series;
  shared = {{kMomentum, first}, {kTrend, first},   {kSettling, first},
            {kSource, first},   {kSource, second}, {kSource, second * priors.further_series},
            {kShock, first},    {kShock, second}};
  for (int input = 0; input < problem.request.data.inputs.size(); ++input) {
    for (const int lead : {0, 1}) shared.push_back({kInput, priors.input, input, lead});
  }
  if (social && problem.size() >= kSmallestCrowd) shared.push_back({kGroupMean, first});

  // A level lies around the first opinion, and nearer to the mean, as that opinion was partly luck.
  personal = {{kLevel,
               priors.level_count,
               {{PersonalEffect::kAnchorGap, 1, 0.3},
                {PersonalEffect::kOpeningGap, 0.25, 0.35},
                {PersonalEffect::kConstant, 0, 0.6, true}}}};
  // In a small group the main courses would be the agent's own.
  constexpr int kFewestToImitate = 8;
  if (!social || problem.size() < kFewestToImitate) return;
  personal.push_back({kUnseen, priors.unseen_count, {{PersonalEffect::kMeanGap, 0.8, 0.6}}});
  for (int k = 0; k < kCourses; ++k)
    personal.back().effects.push_back({PersonalEffect::kCourse + k, 0, 1.5, true});
}

void Terms::set_units(const Problem& problem) {
  using enum Disturbance::Kind;
  double rows = 0;
  double mean_gaps = 0;
  std::vector<double> squares(shared.size());
  for (int i = 0; i < problem.size(); ++i) {
    for (const Transition& row : timeline_.bridged_rows(i)) {
      ++rows;
      mean_gaps += square(mean_gap(row));
      for (int k = 0; k < shared.size(); ++k) squares[k] += square(feature(shared[k], row));
    }
  }
  for (int k = 0; k < shared.size(); ++k) {
    SharedTerm& term = shared[k];
    // A source is taken to be as far from the agents as they are from each other. With one unit, it
    // and the mean can also hand their loadings to each other.
    const double size =
        term.kind == kShock ? 1 : std::sqrt((term.kind == kSource ? mean_gaps : squares[k]) / rows);
    term.unit = size > 1e-10 ? std::max(problem.move_size, 1e-12) / size : 0;
    // These are shares of a distance or of a move, which stay below 1 in any stable group.
    if (term.unit > 0 && (term.is_pull() || term.kind == kMomentum))
      term.unit = std::clamp(term.unit, 1e-3, 0.6);
  }
  // The data cannot speak of a feature that is always 0.
  std::erase_if(shared, [](const SharedTerm& term) { return term.unit == 0; });
}

}  // namespace opinfer::posterior
