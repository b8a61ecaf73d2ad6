// On exact data, the smallest set of features that gives every move is almost surely the true one.
// See docs/search.md, "Exact search".

#include <Eigen/QR>
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "opinfer/core/random.hpp"
#include "problem/design_matrix.hpp"
#include "start/exact/beam_search.hpp"
#include "start/exact/exact_fit.hpp"
#include "start/exact/span.hpp"

namespace opinfer::posterior {
namespace {

// The earliest steps say the most, and more of them than this only slow the search.
constexpr int kMostRows = 96;
// A feature this many tolerances from the span could carry a weight without being noticed.
constexpr double kUnnoticed = 300;

std::vector<int> reliable_rows(const Problem& problem, const DesignMatrix& design) {
  const std::vector<Transition>& transitions = problem.agents[design.agent].transitions;
  std::vector<int> rows;
  for (int row = 0; row < transitions.size(); ++row) {
    const auto is_filled = [&](int other) { return problem.is_filled(transitions[row], other); };
    if (std::ranges::none_of(design.candidates, is_filled)) rows.push_back(row);
  }
  std::ranges::stable_sort(rows, {}, [&](int row) { return transitions[row].step; });
  rows.resize(std::min<std::size_t>(rows.size(), kMostRows));
  return rows;
}

// Converging trajectories make all columns nearly parallel, and a greedy search blind. So both
// sides of X w = y are multiplied by L⁻¹, which keeps each exact solution. For c columns,
//
//   L Lᵀ = X Xᵀ / c + floor² I,
//
// which gives every direction above `floor` the same energy. L comes from a QR factorisation, since
// forming X Xᵀ would lose half of the digits. The last column is y; rows with no energy are
// dropped.
Eigen::MatrixXd whiten_rows(const Eigen::MatrixXd& system, double floor) {
  const Eigen::Index rows = system.rows();
  const Eigen::Index stride = 1 + (system.cols() - 1) / (3 * rows);  // A sample of columns will do.
  const Eigen::Index sampled = (system.cols() - 2) / stride + 1;
  Eigen::MatrixXd stacked(sampled + rows, rows);
  for (Eigen::Index k = 0; k < sampled; ++k) {
    stacked.row(k) = system.col(k * stride).transpose() / std::sqrt(sampled);
  }
  stacked.bottomRows(rows) = floor * Eigen::MatrixXd::Identity(rows, rows);
  const Eigen::HouseholderQR<Eigen::MatrixXd> factors(stacked);
  const Eigen::MatrixXd lower = factors.matrixQR().topRows(rows).transpose();
  const Eigen::MatrixXd white = lower.triangularView<Eigen::Lower>().solve(system);
  std::vector<int> kept;
  for (int row = 0; row < rows; ++row) {
    if (white.row(row).squaredNorm() > 1e-4 * system.cols()) kept.push_back(row);
  }
  return white(kept, Eigen::indexing::all);
}

class LinearSearch {
 public:
  // The candidates that are not among `sources` must be known to fit nowhere.
  LinearSearch(const Attempt& attempt, std::vector<int> sources)
      : attempt_(attempt),
        design_(attempt.problem, attempt.agent, std::move(sources)),
        system_(design_.columns(reliable_rows(attempt.problem, design_), Eigen::indexing::all)),
        change_(system_.rightCols(1)),
        tolerance_(attempt.tolerance() * std::sqrt(system_.rows())),
        moves_((change_.array().abs() > attempt.tolerance()).count()) {
    for (int column = 0; column < design_.change_column(); ++column) {
      const EdgeStatus status =
          is_edge(column) ? attempt.status(source_of(column)) : EdgeStatus::kUnknown;
      if (status == EdgeStatus::kUnknown) {
        free_.push_back(column);
      } else if (status == EdgeStatus::kPresent || serves(column, sign_of_status(status), 0)) {
        required_.push_back(column);
      }
    }
  }

  std::optional<ExactFit> run(const std::vector<int>& guess = {}) {
    const Span known(system_, required_, tolerance_);
    if (known.size() >= moves_) return {};
    if (accept({}, 0) || free_.empty()) return exact_fit_;

    std::vector<int> columns = free_;
    columns.push_back(design_.change_column());
    const double floor =
        std::clamp(1e-9, kUnnoticed * attempt_.tolerance(), 1e5 * attempt_.tolerance());
    const Eigen::MatrixXd white =
        whiten_rows(known.outside(system_(Eigen::indexing::all, columns)), floor);
    const int directions = white.rows();
    if (!guess.empty()) {
      std::vector<int> chosen;
      for (int index = 0; index < free_.size(); ++index) {
        if (!is_edge(free_[index]) || std::ranges::binary_search(guess, source_of(free_[index])))
          chosen.push_back(index);
      }
      accept(chosen, directions);
      return exact_fit_;
    }
    // A single greedy path may run on past its mistakes; for a wide beam that costs too much.
    const int deepest = attempt_.width == 1 ? directions : std::max(12, directions / 3);
    const BeamOptions options{.width = attempt_.width,
                              .depth = std::min({directions, deepest, moves_ - known.size() - 1}),
                              .exact_squares = std::pow(tolerance_ / floor, 2)};
    beam_search(white.leftCols(free_.size()), white.rightCols(1), options,
                [&](const std::vector<int>& chosen) { return accept(chosen, directions); });
    return exact_fit_;
  }

 private:
  bool is_edge(int column) const { return column < design_.first_own; }
  int source_of(int column) const { return design_.candidates[column % design_.candidate_count()]; }

  // Whether some rule uses this column for an edge of this sign, with a coefficient of this sign.
  bool serves(int column, int sign, double coefficient) const {
    return std::ranges::any_of(
        attempt_.problem.capabilities.rules, [&](const Capability& capability) {
          return capability.use(sign).feature == column / design_.candidate_count() &&
                 capability.use(sign).factor * coefficient >= 0;
        });
  }

  bool is_free(int column) const { return std::ranges::binary_search(free_, column); }

  // Checks a set on the raw rows, after dropping the members that it does not need.
  bool accept(const std::vector<int>& chosen, int directions) {
    std::vector<int> members = required_;
    for (const int index : chosen) members.push_back(free_[index]);
    while (true) {
      const Span span(system_, members, tolerance_);
      if (span.size() >= moves_ || span.outside(change_).norm() > tolerance_) return false;
      const Eigen::VectorXd contributions = span.contributions(change_);
      double least = kUnlimited;
      int weakest = -1;
      int found = 0;
      for (int k = 0; k < span.size(); ++k) {
        if (!is_free(span.members()[k])) continue;
        ++found;
        if (contributions[k] < least)
          std::tie(least, weakest) = std::pair(contributions[k], span.members()[k]);
      }
      if (least > 2 * tolerance_) {
        if (could_be_chance(least / tolerance_, directions - found)) return false;
        ExactFit exact_fit = conclude(span);
        if (found > 0 && is_vacuous(exact_fit)) return false;
        exact_fit_ = std::move(exact_fit);
        return true;
      }
      std::erase(members, weakest);
    }
  }

  // Among all the sets tried, one may fit by luck. Its weakest member brought the error down by the
  // factor `drop`, in each of the s directions that the set leaves to spare. As a rule of thumb,
  // that has the chance 1 / (drop min(drop, 30)^(s - 1)), which must be at most 1 / (30 tries).
  bool could_be_chance(double drop, int spare_directions) const {
    const int passed_over = attempt_.candidates.size() - design_.candidates.size();
    const double tries =
        attempt_.width * std::max<double>(free_.size() + passed_over, 1) * system_.rows();
    return std::log(drop) + std::max(spare_directions - 1, 0) * std::log(std::min(drop, 30.0)) <
           std::log(30 * tries);
  }

  // A slow group moves in few directions, and any set that spans them all fits everybody.
  bool is_vacuous(const ExactFit& exact_fit) const {
    const auto is_open = [&](int source) {
      return attempt_.status(source) == EdgeStatus::kUnknown;
    };
    return exact_fit.neighbours.size() > 2 &&
           4 * (exact_fit.claims.size() + exact_fit.traceless.size()) <
               std::ranges::count_if(attempt_.candidates, is_open);
  }

  // The sources that another exact solution might use or do without, and those whose sign it
  // might change.
  void find_doubts(const Span& span, std::set<int>& doubtful,
                   std::set<int>& unsigned_sources) const {
    const Eigen::VectorXd distances =
        span.outside(system_(Eigen::indexing::all, free_)).colwise().norm();
    for (int index = 0; index < free_.size(); ++index) {
      const int column = free_[index];
      if (distances[index] > kUnnoticed * tolerance_ ||
          std::ranges::count(span.members(), column) > 0)
        continue;
      const int source = is_edge(column) ? source_of(column) : -1;
      const auto is_of_source = [&](int member) {
        return is_edge(member) && source_of(member) == source;
      };
      (std::ranges::any_of(span.members(), is_of_source) ? unsigned_sources : doubtful)
          .insert(source);
      const Eigen::VectorXd needs = span.contributions(system_.col(column));
      for (int k = 0; k < span.size(); ++k) {
        const int member = span.members()[k];
        if (is_edge(member) && !is_of_source(member) &&
            needs[k] > 2 * tolerance_ + distances[index]) {
          doubtful.insert(source_of(member));
        }
      }
    }
  }

  ExactFit conclude(const Span& span) const {
    const Eigen::VectorXd coefficients = span.coefficients(change_);
    std::set<int> doubtful;
    std::set<int> unsigned_sources;
    find_doubts(span, doubtful, unsigned_sources);

    std::map<int, int> signs;  // By source.
    std::vector<double> used;
    for (int k = 0; k < span.size(); ++k) {
      const int column = span.members()[k];
      if (std::abs(coefficients[k]) > 1e-4) used.push_back(coefficients[k]);
      if (!is_edge(column)) continue;
      const int sign = serves(column, 1, coefficients[k])    ? 1
                       : serves(column, -1, coefficients[k]) ? -1
                                                             : 0;
      if (!signs.emplace(source_of(column), sign).second)
        unsigned_sources.insert(source_of(column));
    }

    // A plain mean may also be a bound that lets these in and keeps unseen others out.
    const auto is_plain = [&](double weight) {
      return std::abs(weight * (used.size() + 1) - 1) < 1e-3;
    };
    if (std::ranges::all_of(used, is_plain)) {
      std::vector<int> sources;
      sources.reserve(signs.size());
      for (const auto& [source, sign] : signs) sources.push_back(source);
      if (auto bounded_confidence = explain_bounded_confidence(attempt_.with_width(0), sources))
        return std::move(*bounded_confidence);
    }

    // Under bounds agents settle early, and with their features a linear fit can patch over the few
    // steps at which another's circle changed. Such patches have coefficients of any sign and size.
    const bool is_signed = std::ranges::any_of(used, [](double weight) { return weight < 0; });
    constexpr int kMostCells = 4000;
    if (is_signed && attempt_.candidates.size() * system_.rows() <= kMostCells) {
      if (auto bounded_confidence = explain_bounded_confidence(attempt_.with_width(1))) {
        return std::move(*bounded_confidence);
      }
    }

    ExactFit exact_fit{.is_far_fetched = coefficients.lpNorm<1>() > 1.001};
    for (const int source : attempt_.candidates) {
      const auto member = signs.find(source);
      if (member != signs.end())
        exact_fit.neighbours.push_back({source, member->second < 0 ? -1 : 1});
      if (attempt_.status(source) != EdgeStatus::kUnknown || doubtful.contains(source)) continue;
      exact_fit.claims.push_back(
          {source, member == signs.end()
                       ? EdgeStatus::kAbsent
                       : status_of_sign(unsigned_sources.contains(source) ? 0 : member->second)});
    }
    return exact_fit;
  }

  const Attempt& attempt_;
  DesignMatrix design_;
  Eigen::MatrixXd system_;
  Eigen::VectorXd change_;
  double tolerance_;  // On the norm over the rows.
  // Rows without a move prove little: agents who have met and stopped give many such features.
  int moves_;
  std::vector<int> required_;
  std::vector<int> free_;
  std::optional<ExactFit> exact_fit_;
};

std::vector<int> indices_below(int count) {
  std::vector<int> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

// The candidates whose features may lie within `distance` of the span of the design's. For a unit
// vector d orthogonal to that span, |dᵀx| is a lower bound on the distance of x. One random d, on a
// few of the rows, rules out most candidates cheaply.
std::vector<int> near_span(const Attempt& attempt, const DesignMatrix& design,
                           std::vector<int> rows, double distance) {
  const Problem& problem = attempt.problem;
  if (rows.size() <= design.columns.cols()) return attempt.candidates;
  rows.resize(design.columns.cols() + 1);
  const Span span(design.columns(rows, Eigen::indexing::all), indices_below(design.change_column()),
                  0);
  Random random(attempt.agent);
  const Eigen::VectorXd any =
      Eigen::VectorXd::NullaryExpr(rows.size(), [&] { return random.normal(); });
  const Eigen::VectorXd direction = span.outside(span.outside(any)).normalized();

  const int count = attempt.candidates.size();
  Eigen::ArrayXd least = Eigen::ArrayXd::Constant(count, kUnlimited);
  for (const auto [capability, sign, is_gap] : problem.capabilities.edge_features) {
    Eigen::ArrayXd reach = Eigen::ArrayXd::Zero(count);
    for (int k = 0; k < rows.size(); ++k) {
      const Situation& now = problem.agents[attempt.agent].transitions[rows[k]].before;
      for (int place = 0; place < count; ++place) {
        const int other = attempt.candidates[place];
        if (now.present(other))
          reach[place] += direction[k] * capability->edge_feature(now, other, sign);
      }
    }
    least = least.min(reach.abs() / problem.data_scale.spread);
  }
  std::vector<int> near;
  for (int place = 0; place < count; ++place) {
    if (least[place] <= distance) near.push_back(attempt.candidates[place]);
  }
  return near;
}

}  // namespace

std::optional<ExactFit> explain_linear(const Attempt& attempt) {
  return LinearSearch(attempt, attempt.candidates).run();
}

std::optional<ExactFit> confirm_linear(const Attempt& attempt, const std::vector<int>& guess) {
  std::set<int> sources;
  for (const int source : guess) {
    if (attempt.status(source) != EdgeStatus::kAbsent) sources.insert(source);
  }
  for (const auto [source, status] : attempt.pairs.entries(attempt.agent)) {
    if (is_present(status)) sources.insert(source);
  }
  const DesignMatrix design(attempt.problem, attempt.agent, {sources.begin(), sources.end()});
  const std::vector<int> rows = reliable_rows(attempt.problem, design);
  const Eigen::MatrixXd system = design.columns(rows, Eigen::indexing::all);
  const double tolerance = attempt.tolerance() * std::sqrt(rows.size());
  const Span span(system, indices_below(design.change_column()), tolerance);
  if (span.outside(system.rightCols(1)).norm() > tolerance) return {};

  for (const int source : near_span(attempt, design, rows, kUnnoticed * tolerance))
    sources.insert(source);
  // A sample of the rest shows in how many directions the fit could have failed.
  const int stride = 1 + attempt.candidates.size() / (rows.size() + 1);
  for (int place = 0; place < attempt.candidates.size(); place += stride)
    sources.insert(attempt.candidates[place]);
  return LinearSearch(attempt, {sources.begin(), sources.end()}).run(guess);
}

}  // namespace opinfer::posterior
