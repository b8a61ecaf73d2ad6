#include <algorithm>

#include "opinfer/core/check.hpp"
#include "opinfer/solvers/nonlinear.hpp"
#include "problem/sensitivities.hpp"
#include "summary/refine.hpp"

namespace opinfer::posterior {
namespace {

// Where all noise is in the record, the opinions are a simulation x(t; w, x(0)). This minimises
//
//   Σ_it ((x_i(t) - answer_i(t)) / level)² + Σ_k ((w_k - v_k) / (0.01 + 0.2 |v_k|))²,
//
// with v the one-step estimate. The unknowns are every agent's coefficients w, and then each
// trajectory's x(0) in spreads. See docs/model.md, "From draws to results".
class TrajectoryFit {
 public:
  TrajectoryFit(const Problem& problem, const std::vector<Variant>& variants, double level,
                std::vector<Explanation> agents)
      : problem_(problem), level_(level), agents_(std::move(agents)) {
    for (const Explanation& agent : agents_) {
      rules_.push_back(variants[agent.variant].rule);
      offsets_.push_back(start_.size());
      const std::vector<int>& own = capability_of(rules_.size() - 1).own;
      const int strengths = agent.coefficients.size() - own.size();
      for (int k = 0; k < agent.coefficients.size(); ++k) {
        add_unknown(agent.coefficients[k],
                    k < strengths ? Range{1e-6, kUnlimited}
                                  : problem.capabilities.own_features[own[k - strengths]].range);
      }
    }
    coefficient_count_ = start_.size();
    for (const Trajectory& trajectory : problem.filled.trajectories) {
      if (trajectory.states.empty()) continue;
      for (const double opinion : trajectory.states.front()) add_unknown(opinion / spread(), {});
      cell_count_ += trajectory.states.size() * problem.size();
    }
  }

  // The dense Jacobian sets the limit.
  bool is_affordable() const { return 1.0 * cell_count_ * start_.size() * start_.size() < 2e8; }

  std::optional<std::vector<Explanation>> solve() {
    fit_.residual_count = cell_count_ + coefficient_count_;
    fit_.evaluate = [this](auto x, auto residuals, auto jacobian) {
      evaluate(x, residuals, jacobian);
    };
    std::vector<double> x = start_;
    const NonlinearSummary summary =
        solve_nonlinear(fit_, x, {.max_iterations = 12, .function_tolerance = 1e-3});
    // Otherwise an edge is wrong, or the noise is not in the record alone.
    if (!(summary.rms < 1.5)) return {};
    adopt(x);
    return agents_;
  }

 private:
  double spread() const { return problem_.data_scale.spread; }
  const Capability& capability_of(int agent) const {
    return problem_.capabilities.rules[rules_[agent]];
  }

  void add_unknown(double value, Range range) {
    start_.push_back(std::clamp(value, range.low, range.high));
    fit_.lower.push_back(range.low);
    fit_.upper.push_back(range.high);
  }

  void adopt(std::span<const double> x) {
    for (int i = 0; i < agents_.size(); ++i) {
      const auto own = x.subspan(offsets_[i], agents_[i].coefficients.size());
      if (!own.empty())
        set_coefficients(problem_, capability_of(i), {own.begin(), own.end()}, agents_[i]);
    }
  }

  // One step of the states, in the user's units, and of their derivatives D by the unknowns, in
  // spreads. For the rule f of agent i, the chain rule gives
  //
  //   D_i(t + 1) = Σ_j ∂f/∂x_j D_j(t) + ∂f/∂anchor D_i(0) + ∂f/∂w,
  //
  // where j covers i and its neighbours, and ∂f/∂w holds the features.
  void advance(const State& anchors, int first_anchor, State& state, RowMatrix& derivatives) {
    State before = state;
    const RowMatrix earlier = derivatives;
    for (int i = 0; i < agents_.size(); ++i) {
      const AgentModel& model = agents_[i].model;
      Situation now{i, before, anchors[i]};
      sensitivities_.measure(*problem_.request.rules[rules_[i]].rule, model, {&now, 1},
                             std::array{&before}, spread());
      state[i] = sensitivities_.predicted[0];
      auto row = derivatives.row(i);
      row *= sensitivities_.own[0];
      row[first_anchor + i] += sensitivities_.anchor[0];
      const LinearForm* linear = capability_of(i).linear;
      int unknown = offsets_[i];
      for (int k = 0; k < model.neighbours.size(); ++k) {
        const Neighbour& neighbour = model.neighbours[k];
        row += sensitivities_.neighbours(0, k) * earlier.row(neighbour.agent);
        if (linear != nullptr)
          row[unknown++] += linear->edge_feature(now, neighbour.agent, neighbour.sign) / spread();
      }
      for (int k = 0; k < capability_of(i).own.size(); ++k)
        row[unknown++] += linear->own_feature(now, k) / spread();
    }
  }

  void evaluate(std::span<const double> x, std::span<double> residuals,
                std::span<double> jacobian) {
    adopt(x);
    const int size = problem_.size();
    const int unknowns = x.size();
    Eigen::Map<RowMatrix> rows(jacobian.data(), jacobian.size() / unknowns, unknowns);
    int cell = 0;
    int first_anchor = coefficient_count_;
    for (const Trajectory& trajectory : problem_.request.data.trajectories) {
      if (trajectory.states.empty()) continue;
      State anchors(size);
      for (int i = 0; i < size; ++i) anchors[i] = x[first_anchor + i] * spread();
      State state = anchors;
      RowMatrix derivatives = RowMatrix::Zero(size, unknowns);
      derivatives.middleCols(first_anchor, size).setIdentity();
      for (const State& observed : trajectory.states) {
        for (int i = 0; i < size; ++i, ++cell) {
          residuals[cell] =
              is_missing(observed[i]) ? 0 : (state[i] - observed[i]) / (spread() * level_);
          if (!jacobian.empty() && !is_missing(observed[i]))
            rows.row(cell) = derivatives.row(i) / level_;
          if (!(std::abs(residuals[cell]) < 1e9)) {  // It diverges.
            std::ranges::fill(residuals, kUnlimited);
            return;
          }
        }
        advance(anchors, first_anchor, state, derivatives);
      }
      first_anchor += size;
    }
    // What the data leave open stays near the one-step estimate.
    for (int k = 0; k < coefficient_count_; ++k, ++cell) {
      const double leeway = 0.01 + 0.2 * std::abs(start_[k]);
      residuals[cell] = (x[k] - start_[k]) / leeway;
      if (!jacobian.empty()) rows(cell, k) = 1 / leeway;
    }
  }

  const Problem& problem_;
  double level_;
  std::vector<Explanation> agents_;
  std::vector<int> rules_;
  std::vector<int> offsets_;  // Of each agent's coefficients among the unknowns.
  std::vector<double> start_;
  int coefficient_count_ = 0;
  int cell_count_ = 0;
  NonlinearProblem fit_;
  Sensitivities sensitivities_;
};

bool everyone_is_present(const Panel& panel) {
  return std::ranges::all_of(panel.trajectories, [](const Trajectory& trajectory) {
    return std::ranges::all_of(trajectory.states, [](const State& state) {
      return std::ranges::none_of(state, is_missing);
    });
  });
}

}  // namespace

void refit_whole_trajectories(const Problem& problem, const std::vector<Variant>& variants,
                              double level, std::vector<Explanation>& agents) {
  OPINFER_CHECK(agents.size() == problem.size());
  // The simulation knows the present and the first opinions, and leaves nothing to chance.
  const auto needs_more = [](const LoadedRule& rule) {
    return rule.info.depth + rule.info.inputs + rule.info.traits > 0 || rule.info.topics ||
           rule.info.by_likelihood;
  };
  const auto has_log = [](const Trajectory& trajectory) { return !trajectory.exposure.empty(); };
  if (!everyone_is_present(problem.filled) ||
      std::ranges::any_of(problem.request.rules, needs_more) ||
      std::ranges::any_of(problem.filled.trajectories, has_log)) {
    return;
  }
  TrajectoryFit fit(problem, variants, level, agents);
  if (!fit.is_affordable()) return;
  if (auto refitted = fit.solve()) agents = std::move(*refitted);
}

}  // namespace opinfer::posterior
