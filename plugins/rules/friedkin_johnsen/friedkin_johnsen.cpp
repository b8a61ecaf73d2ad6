// x_i(t + 1) = s sum_j w_ij x_j(t) + (1 - s) x_i(0), with susceptibility s.

#include "opinfer/linear/learner.hpp"
#include "opinfer/linear/weights.hpp"
#include "opinfer/plugin/plugin.hpp"

namespace {

using namespace opinfer;

class FriedkinJohnsen : public Rule, LinearForm {
 public:
  explicit FriedkinJohnsen(const Options& options)
      : margin_(options.number("susceptibility_margin")), fit_(LinearFitOptions::from(options)) {
    fit_.self_loop = true;
    fit_.min_strength *= margin_;  // A strength is s w_ij.
  }

  double step(const AgentModel& model, const Situation& now) const override {
    const double susceptibility = model.parameter("susceptibility");
    return susceptibility * weighted_sum(model, now) + (1 - susceptibility) * now.anchor;
  }

  AgentModel draw(const DrawRequest& request) const override {
    AgentModel model = draw_average(request);
    model.parameters["susceptibility"] = request.draw("susceptibility");
    return model;
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    return linear_learner(*this, request, fit_);
  }

  const LinearForm* linear_form() const override { return this; }

 private:
  double edge_feature(const Situation& now, int neighbour, int sign) const override {
    return sign * now.gap(neighbour);
  }

  // The pull of the anchor, whose coefficient is 1 - s.
  double own_feature(const Situation& now, int /*k*/) const override {
    return now.anchor - now.own();
  }
  std::vector<Range> own_coefficients() const override { return {{margin_, 1 - margin_}}; }

  bool is_average() const override { return true; }

  AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                   std::span<const double> own) const override {
    const double susceptibility = 1 - own[0];
    AgentModel result = weight_row(std::move(neighbours), strengths, susceptibility);
    result.parameters["susceptibility"] = susceptibility;
    return result;
  }

  double margin_;
  LinearFitOptions fit_;
};

}  // namespace

OPINFER_PLUGIN(plugin) {
  std::vector<OptionSpec> options = LinearFitOptions::specs();
  options.push_back(
      {"susceptibility_margin",
       0.1,
       "A fitted susceptibility stays this far from 0 and 1 (the paper's eps_lambda).",
       {1e-6, 0.5}});
  plugin.add_rule<FriedkinJohnsen>({
      .name = "friedkin_johnsen",
      .summary = "Averages like degroot, but is drawn back towards its first opinion.",
      .parameters = {{"susceptibility",
                      {0, 1},
                      "Share of the update that comes from the average."}},
      .draws = {average_weight_spec(),
                {"susceptibility", {0.5, 0.5}, {0, 1}, "Each agent's susceptibility."}},
      .options = options,
      .complexity = 20,
  });
}
