#include "start/exact/beam_search.hpp"

#include <algorithm>
#include <cstdint>
#include <unordered_set>

#include "opinfer/core/check.hpp"
#include "opinfer/core/random.hpp"

namespace opinfer::posterior {
namespace {

struct BeamNode {
  std::vector<int> chosen;
  std::uint64_t key = 0;  // The same for every order of `chosen`.
  Eigen::MatrixXd basis;
  Eigen::VectorXd residual;
  // For each column x, with u the part of it outside the basis and r the residual: uᵀu and uᵀr.
  Eigen::VectorXd norms;
  Eigen::VectorXd correlations;
};

struct BeamStep {
  double squares;
  int node;
  int column;

  auto operator<=>(const BeamStep&) const = default;
};

// One step of Gram-Schmidt. With q the new unit direction, r loses (qᵀr) q, each uᵀu loses (xᵀq)²,
// and each uᵀr loses (qᵀr)(xᵀq).
void grow(const BeamNode& parent, const Eigen::MatrixXd& columns, int column, BeamNode& child) {
  const Eigen::Index depth = parent.chosen.size();
  child.chosen = parent.chosen;
  child.chosen.push_back(column);
  child.basis.resize(parent.basis.rows(), parent.basis.cols());
  child.basis.leftCols(depth) = parent.basis.leftCols(depth);
  auto direction = child.basis.col(depth);
  direction = columns.col(column);
  for (Eigen::Index k = 0; k < depth; ++k) {
    direction -= parent.basis.col(k).dot(direction) * parent.basis.col(k);
  }
  direction.normalize();
  const double explained = direction.dot(parent.residual);
  child.residual = parent.residual - explained * direction;
  child.norms.noalias() = columns.transpose() * direction;
  child.correlations = parent.correlations - explained * child.norms;
  child.norms = parent.norms - child.norms.cwiseAbs2();
}

}  // namespace

void beam_search(const Eigen::MatrixXd& columns, const Eigen::VectorXd& target,
                 const BeamOptions& options,
                 const std::function<bool(const std::vector<int>&)>& accept) {
  OPINFER_CHECK(columns.rows() == target.size());
  constexpr double kDependent = 1e-10;  // What is left of a column that adds nothing.
  constexpr int kMostOffered = 6;
  const Eigen::VectorXd full_norms = columns.colwise().squaredNorm();
  std::vector<BeamNode> beam{{{},
                              0,
                              Eigen::MatrixXd(columns.rows(), options.depth),
                              target,
                              full_norms,
                              columns.transpose() * target}};
  std::vector<BeamNode> next;
  std::vector<BeamStep> steps;
  int offered = 0;
  for (int depth = 0; depth < options.depth && !beam.empty(); ++depth) {
    steps.clear();
    for (int node = 0; node < beam.size(); ++node) {
      const BeamNode& from = beam[node];
      const double squares = from.residual.squaredNorm();
      for (int column = 0; column < columns.cols(); ++column) {
        if (!(from.norms[column] > kDependent * full_norms[column])) continue;
        // Adding the column lowers rᵀr by (uᵀr)² / uᵀu.
        const double gain =
            from.correlations[column] * from.correlations[column] / from.norms[column];
        steps.push_back({squares - gain, node, column});
      }
    }
    // The same set can be reached from each of its subsets, so more than `width` are looked at.
    const auto last = steps.begin() + std::min<std::size_t>(steps.size(), 3 * options.width);
    std::nth_element(steps.begin(), last, steps.end());
    std::sort(steps.begin(), last);

    std::unordered_set<std::uint64_t> seen;
    std::size_t count = 0;
    for (auto step = steps.begin(); step != last && count < options.width; ++step) {
      const std::uint64_t key = beam[step->node].key ^ Random(step->column)();
      if (!seen.insert(key).second) continue;
      if (next.size() == count) next.emplace_back();
      BeamNode& child = next[count++];
      grow(beam[step->node], columns, step->column, child);
      child.key = key;
      if (child.residual.squaredNorm() <= options.exact_squares &&
          (accept(child.chosen) || ++offered == kMostOffered)) {
        return;
      }
    }
    next.resize(count);
    beam.swap(next);
  }
}

}  // namespace opinfer::posterior
