// x_i(t + 1) = sum_j w_ij x_j(t), with positive weights that sum to 1.

#include "opinfer/linear/learner.hpp"
#include "opinfer/linear/weights.hpp"
#include "opinfer/plugin/plugin.hpp"

namespace {

using namespace opinfer;

class DeGroot : public Rule, LinearForm {
 public:
  explicit DeGroot(const Options& options) : fit_(LinearFitOptions::from(options)) {
    fit_.self_loop = true;
  }

  double step(const AgentModel& model, const Situation& now) const override {
    return weighted_sum(model, now);
  }

  AgentModel draw(const DrawRequest& request) const override { return draw_average(request); }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    return linear_learner(*this, request, fit_);
  }

  const LinearForm* linear_form() const override { return this; }

 private:
  double edge_feature(const Situation& now, int neighbour, int sign) const override {
    return sign * now.gap(neighbour);
  }

  bool is_average() const override { return true; }

  AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                   std::span<const double> /*own*/) const override {
    return weight_row(std::move(neighbours), strengths);
  }

  LinearFitOptions fit_;
};

}  // namespace

OPINFER_PLUGIN(plugin) {
  plugin.add_rule<DeGroot>({
      .name = "degroot",
      .summary = "Moves to a weighted average of its own and its neighbours' opinions.",
      .draws = {average_weight_spec()},
      .options = LinearFitOptions::specs(),
      .complexity = 10,
  });
}
