#include "opinfer/linear/learner.hpp"

#include "regression.hpp"

namespace opinfer {
namespace linear {

Regression::Regression(const LinearForm& linear_form, const LearnerRequest& learner_request,
                       const LinearFitOptions& fit_options)
    : form(linear_form),
      request(learner_request),
      options(fit_options),
      is_average(form.is_average()),
      own_ranges(form.own_coefficients()),
      own_columns(request.transitions.size(), own_ranges.size()),
      changes(request.transitions.size()),
      edge_columns_(request.agent_count * (has_signs() ? 2 : 1)) {
  for (int t = 0; t < changes.size(); ++t) {
    const Transition& transition = request.transitions[t];
    changes[t] = transition.change();
    for (int k = 0; k < own_ranges.size(); ++k) {
      own_columns(t, k) = form.own_feature(transition.before, k);
    }
  }
}

const Eigen::VectorXd& Regression::edge_column(int neighbour, int sign) {
  Eigen::VectorXd& column =
      edge_columns_.at(sign > 0 ? neighbour : request.agent_count + neighbour);
  if (column.size() == changes.size()) return column;
  column.resize(changes.size());
  for (int t = 0; t < changes.size(); ++t) {
    const Situation& now = request.transitions[t].before;
    column[t] = now.present(neighbour) ? form.edge_feature(now, neighbour, sign) : 0;
  }
  return column;
}

namespace {

class LinearLearner : public Learner {
 public:
  explicit LinearLearner(Regression regression) : regression_(std::move(regression)) {}

  std::optional<AgentModel> fit(const FitRequest& request) override {
    if (request.support == Support::kFixed) return fit_fixed(regression_, request.required);
    if (!sparse_) sparse_ = std::make_unique<SparseFit>(regression_);
    return sparse_->fit(request);
  }

 private:
  Regression regression_;
  std::unique_ptr<SparseFit> sparse_;
};

}  // namespace
}  // namespace linear

std::vector<OptionSpec> LinearFitOptions::specs() {
  const LinearFitOptions defaults;
  return {{"min_weight",
           defaults.min_strength,
           "Least weight of a required neighbour (the paper's eps_w).",
           {1e-9, 0.5}},
          {"edge_threshold",
           defaults.edge_threshold,
           "A sparse fit takes a smaller weight for no edge.",
           {0, 0.5}},
          {"tolerance",
           defaults.tolerance,
           "Relative residual that a sparse fit takes for zero.",
           {1e-12, 1e-2}}};
}

LinearFitOptions LinearFitOptions::from(const Options& options) {
  return {.min_strength = options.number("min_weight"),
          .edge_threshold = options.number("edge_threshold"),
          .tolerance = options.number("tolerance")};
}

std::unique_ptr<Learner> linear_learner(const LinearForm& form, const LearnerRequest& request,
                                        const LinearFitOptions& options) {
  return std::make_unique<linear::LinearLearner>(linear::Regression(form, request, options));
}

}  // namespace opinfer
