// x_i(t + 1) = x_i(t) + sum_j w_ij (x_j(t) - x_i(t)), where a negative w_ij pushes away.

#include "opinfer/linear/learner.hpp"
#include "opinfer/linear/weights.hpp"
#include "opinfer/plugin/plugin.hpp"

namespace {

using namespace opinfer;

class SignedGaps : public LinearForm {
 public:
  double edge_feature(const Situation& now, int neighbour, int sign) const override {
    return sign * now.gap(neighbour);
  }

  AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                   std::span<const double> /*own*/) const override {
    return weight_row(std::move(neighbours), strengths);
  }
};

// The paper's Algorithm 3 does not ask the row to sum to 1. The own coefficient is what it lacks.
class SignedGapsWithLeak : public SignedGaps {
 public:
  std::vector<Range> own_coefficients() const override { return {Range{}}; }
  double own_feature(const Situation& now, int /*k*/) const override { return -now.own(); }

  AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                   std::span<const double> own) const override {
    AgentModel result = weight_row(std::move(neighbours), strengths);
    result.self_weight = result.self_weight.value_or(1) - own[0];
    return result;
  }
};

struct RepellingLearner : Learner {
  std::optional<AgentModel> fit(const FitRequest& request) override {
    return (request.all_constraints ? summing_to_one : leaking)->fit(request);
  }

  std::unique_ptr<Learner> summing_to_one;
  std::unique_ptr<Learner> leaking;
};

class Repelling : public Rule {
 public:
  explicit Repelling(const Options& options) : fit_(LinearFitOptions::from(options)) {
    fit_.self_loop = true;
    fit_.negative_edges = NegativeEdges::kRequired;
  }

  double step(const AgentModel& model, const Situation& now) const override {
    return weighted_sum(model, now);
  }

  AgentModel draw(const DrawRequest& request) const override {
    const double attraction = request.draw("attraction");
    const double repulsion = request.draw("repulsion");
    std::vector<double> strengths = relative_sizes(request.neighbours);
    for (std::size_t j = 0; j < strengths.size(); ++j) {
      strengths[j] *= request.neighbours[j].sign > 0 ? attraction : repulsion;
    }
    const double degree = 1.0 + request.neighbours.size();  // With the self loop.
    return weight_row(request.neighbours, strengths, degree);
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    auto result = std::make_unique<RepellingLearner>();
    result->summing_to_one = linear_learner(form_, request, fit_);
    result->leaking = linear_learner(leaking_form_, request, fit_);
    return result;
  }

  const LinearForm* linear_form() const override { return &form_; }

 private:
  SignedGaps form_;
  SignedGapsWithLeak leaking_form_;
  LinearFitOptions fit_;
};

}  // namespace

OPINFER_PLUGIN(plugin) {
  plugin.add_rule<Repelling>({
      .name = "repelling",
      .summary = "Moves towards its positive neighbours and away from its negative ones.",
      .draws =
          {{"attraction", {0.2, 0.2}, {1e-9, 1}, "Positive weight times the agent's degree."},
           {"repulsion", {0.2, 0.2}, {1e-9, 100}, "Size of a negative weight times the degree."}},
      .options = LinearFitOptions::specs(),
      .negative_edges = NegativeEdges::kRequired,
      .complexity = 30,
  });
}
