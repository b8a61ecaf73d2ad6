// x_i(t + 1) is the posterior mean of a Gaussian process at (x_i(t), x_i(0), the neighbours'
// x_j(t)).

#include <algorithm>
#include <cmath>

#include "marginal_likelihood.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/plugin/plugin.hpp"

namespace {

using namespace opinfer;

// `sources` are the neighbours at the time of the fit. One who was cut since then counts as absent.
Eigen::VectorXd input_at(const Situation& now, const std::vector<double>& sources,
                         const std::vector<Neighbour>& neighbours) {
  Eigen::VectorXd input = Eigen::VectorXd::Constant(2 + sources.size(), now.own());
  input[1] = now.anchor;
  auto neighbour = neighbours.begin();
  for (int k = 0; k < sources.size(); ++k) {
    while (neighbour != neighbours.end() && neighbour->agent < sources[k]) ++neighbour;
    if (neighbour != neighbours.end() && neighbour->agent == sources[k]) {
      input[2 + k] = now.seen(neighbour->agent);
    }
  }
  return input;
}

const std::vector<double>& array_of(const AgentModel& model, const std::string& name) {
  const auto found = model.arrays.find(name);
  if (found == model.arrays.end()) throw InputError("an agent lacks the array '" + name + "'");
  return found->second;
}

AgentModel process_fitted_to(std::span<const Transition> transitions,
                             const std::vector<Neighbour>& neighbours, int max_points) {
  AgentModel model;
  std::vector<double>& sources = model.arrays["sources"];
  for (const Neighbour& neighbour : neighbours) {
    model.neighbours.push_back({neighbour.agent});
    sources.push_back(neighbour.agent);
  }
  const std::size_t count = std::min<std::size_t>(transitions.size(), max_points);
  Eigen::MatrixXd inputs(2 + sources.size(), count);
  Eigen::VectorXd targets(count);
  for (std::size_t t = 0; t < count; ++t) {
    const Transition& transition = transitions[t * transitions.size() / count];
    inputs.col(t) = input_at(transition.before, sources, model.neighbours);
    targets[t] = transition.after;
  }
  const gaussian_process::Posterior fit = gaussian_process::most_likely(inputs, targets);
  model.parameters = {
      {"length_scale", fit.length_scale}, {"signal", fit.signal}, {"noise", fit.noise}};
  model.arrays["inputs"].assign(inputs.data(), inputs.data() + inputs.size());
  model.arrays["coefficients"].assign(fit.coefficients.data(), fit.coefficients.data() + count);
  return model;
}

class ProcessLearner : public Learner {
 public:
  ProcessLearner(std::span<const Transition> transitions, int max_points)
      : transitions_(transitions), max_points_(max_points) {}

  std::optional<AgentModel> fit(const FitRequest& request) override {
    return process_fitted_to(transitions_, request.required, max_points_);
  }

 private:
  std::span<const Transition> transitions_;
  int max_points_;
};

class GaussianProcess : public Rule {
 public:
  explicit GaussianProcess(const Options& options) : max_points_(options.integer("max_points")) {}

  double step(const AgentModel& model, const Situation& now) const override {
    const std::vector<double>& coefficients = array_of(model, "coefficients");
    if (coefficients.empty()) return now.own();  // Without data, the agent stays where it is.
    const std::vector<double>& inputs = array_of(model, "inputs");
    const Eigen::VectorXd input = input_at(now, array_of(model, "sources"), model.neighbours);
    const double length = model.parameter("length_scale");
    if (inputs.size() != input.size() * coefficients.size() || length <= 0) {
      throw InputError("an agent's arrays or length scale are damaged; learn the model again");
    }
    double mean = 0;
    for (std::size_t t = 0; t < coefficients.size(); ++t) {
      const Eigen::Map<const Eigen::VectorXd> seen(&inputs[t * input.size()], input.size());
      mean += coefficients[t] * std::exp(-0.5 * ((input - seen) / length).squaredNorm());
    }
    return mean;
  }

  // No generated agent follows a predictor, so any valid model will do.
  AgentModel draw(const DrawRequest& request) const override {
    return process_fitted_to({}, request.neighbours, max_points_);
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    return std::make_unique<ProcessLearner>(request.transitions, max_points_);
  }

 private:
  int max_points_;
};

}  // namespace

OPINFER_PLUGIN(plugin) {
  plugin.add_rule<GaussianProcess>({
      .name = "gaussian_process",
      .summary = "Predictor: a Gaussian process over the opinions and the agent's first one.",
      .parameters = {{"length_scale", {0, kUnlimited}, "Distance over which states are alike."},
                     {"signal", {0, kUnlimited}, "Standard deviation of the process."},
                     {"noise", {0, kUnlimited}, "Standard deviation of the white noise."}},
      .options = {{"max_points",
                   300,
                   "Most transitions to use, evenly spread; time grows with their cube.",
                   {1, 10000}}},
      .weighted = false,
      .default_candidate = false,
      .complexity = 2000,
      .generative = false,
  });
}
