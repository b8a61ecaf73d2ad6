// x_i(t + 1) = sum_j w_ij x_j(t) + v_i x_i(0), with no constraint but a limit on each weight.

#include <algorithm>
#include <cmath>

#include "opinfer/linear/weights.hpp"
#include "opinfer/plugin/plugin.hpp"
#include "opinfer/solvers/least_l1.hpp"
#include "opinfer/solvers/least_squares.hpp"

namespace {

using namespace opinfer;

constexpr const char* kAnchorWeight = "anchor_weight";

struct RegressionOptions {
  double weight_limit;
  double min_weight;
};

// The unknowns are the weights of some neighbours, then w_ii and v_i.
class RegressionLearner : public Learner {
 public:
  RegressionLearner(const LearnerRequest& data, RegressionOptions options)
      : data_(data), options_(options) {}

  std::optional<AgentModel> fit(const FitRequest& request) override {
    std::vector<Neighbour> terms = request.required;
    if (request.support == Support::kSparse) add_free_terms(terms, request.excluded);
    const auto y = solve(terms, request);
    if (!y) return {};

    const int count = terms.size();
    AgentModel model{.self_weight = (*y)[count], .parameters = {{kAnchorWeight, (*y)[count + 1]}}};
    for (int j = 0; j < count; ++j) {
      if (j < request.required.size() || (*y)[j] != 0) {
        model.neighbours.push_back({terms[j].agent, (*y)[j] < 0 ? -1 : 1, (*y)[j]});
      }
    }
    std::ranges::sort(model.neighbours, {}, &Neighbour::agent);
    return model;
  }

 private:
  void add_free_terms(std::vector<Neighbour>& terms, const std::vector<int>& excluded) const {
    std::vector<bool> taken(data_.agent_count);
    taken[data_.agent] = true;
    for (const Neighbour& term : terms) taken[term.agent] = true;
    for (const int agent : excluded) taken[agent] = true;
    for (int agent = 0; agent < data_.agent_count; ++agent) {
      if (!taken[agent]) terms.push_back({agent, 0});
    }
  }

  std::optional<Eigen::VectorXd> solve(const std::vector<Neighbour>& terms,
                                       const FitRequest& request) const {
    const int count = terms.size();
    Box box = Box::uniform(count + 2, -options_.weight_limit, options_.weight_limit);
    for (int j = 0; j < count; ++j) {
      if (terms[j].sign > 0) box.lower[j] = options_.min_weight;
      if (terms[j].sign < 0) box.upper[j] = -options_.min_weight;
    }
    if (data_.transitions.empty()) {  // Without data, the agent stays where it is.
      return box.nearest_to(Eigen::VectorXd::Unit(count + 2, count));
    }

    Eigen::MatrixXd matrix(data_.transitions.size(), count + 2);
    Eigen::VectorXd target(matrix.rows());
    for (int t = 0; t < matrix.rows(); ++t) {
      const Situation& now = data_.transitions[t].before;
      for (int j = 0; j < count; ++j) matrix(t, j) = now.seen(terms[j].agent);
      matrix(t, count) = now.own();
      matrix(t, count + 1) = now.anchor;
      target[t] = data_.transitions[t].after;
    }
    if (request.support == Support::kSparse) return LeastL1({matrix, target, box}).solution();
    return solve_least_squares({matrix, target, box});
  }

  LearnerRequest data_;
  RegressionOptions options_;
};

class LinearRegression : public Rule {
 public:
  explicit LinearRegression(const Options& options)
      : options_{options.number("weight_limit"), options.number("min_weight")} {}

  double step(const AgentModel& model, const Situation& now) const override {
    return weighted_sum(model, now) + model.parameter(kAnchorWeight) * now.anchor;
  }

  // No generated agent follows a predictor, so any valid model will do.
  AgentModel draw(const DrawRequest& request) const override {
    AgentModel model = weight_row(request.neighbours, relative_sizes(request.neighbours),
                                  1.0 + request.neighbours.size());
    model.parameters[kAnchorWeight] = 0;
    return model;
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    return std::make_unique<RegressionLearner>(request, options_);
  }

 private:
  RegressionOptions options_;
};

}  // namespace

OPINFER_PLUGIN(plugin) {
  plugin.add_rule<LinearRegression>({
      .name = "linear_regression",
      .summary = "Predictor: any linear function of the opinions and of the agent's first one.",
      .parameters = {{kAnchorWeight, {}, "Weight of the agent's first opinion."}},
      .options = {{"weight_limit", 2.0, "Greatest size of a weight.", {1, 1e6}},
                  {"min_weight", 1e-3, "Least size of a weight whose sign is known.", {1e-9, 0.5}}},
      .negative_edges = NegativeEdges::kAllowed,
      .default_candidate = false,
      .complexity = 1000,
      .generative = false,
  });
}
