#include <cmath>

#include "declared.hpp"
#include "opinfer/kit/equation.hpp"
#include "signs.hpp"
#include "sparse_search.hpp"

namespace opinfer::kit {
namespace {

class EquationLearner : public Learner {
 public:
  EquationLearner(const Declaration& declaration, const detail::Equation& equation,
                  const LearnerRequest& request, const Options& options)
      : fitter_(declaration, equation, request, options.integer("starts")),
        sparse_(fitter_, request, options.number("tolerance")) {}

  std::optional<AgentModel> fit(const FitRequest& request) override {
    const std::optional<Fit> found = request.support == Support::kSparse
                                         ? sparse_.find(request)
                                         : fit_with_signs(fitter_, request.required);
    if (!found || !std::isfinite(found->rms)) return {};
    return fitter_.model(*found);
  }

 private:
  SupportFitter fitter_;
  SparseSearch sparse_;
};

class EquationRule : public Rule {
 public:
  EquationRule(Declaration declaration, std::unique_ptr<detail::Equation> equation, Options options)
      : declaration_(std::move(declaration)),
        equation_(std::move(equation)),
        options_(std::move(options)) {}

  AgentModel draw(const DrawRequest& request) const override {
    return model_of(declaration_, request.neighbours, draw_values(declaration_, request));
  }

  double step(const AgentModel& model, const Situation& now) const override {
    const Transition transition{now};
    double next = 0;
    equation_->evaluate(declaration_, model.neighbours, values_of(declaration_, model),
                        {&transition, 1}, {&next, 1}, {});
    return next;
  }

  // In one call, since an equation may be dear to enter, as one in Python is.
  void distributions(const AgentModel& model, std::span<const Situation> situations,
                     std::span<Distribution> next) const override {
    std::vector<Transition> transitions;
    transitions.reserve(situations.size());
    for (const Situation& now : situations) transitions.push_back({now});
    std::vector<double> means(situations.size());
    equation_->evaluate(declaration_, model.neighbours, values_of(declaration_, model), transitions,
                        means, {});
    for (std::size_t k = 0; k < means.size(); ++k) next[k].add(means[k], 1);
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    return std::make_unique<EquationLearner>(declaration_, *equation_, request, options_);
  }

 private:
  Declaration declaration_;
  std::unique_ptr<detail::Equation> equation_;
  Options options_;
};

}  // namespace

RuleInfo detail::equation_info(const Declaration& declaration) {
  RuleInfo info = info_of(declaration);
  info.options.push_back({"starts", 5, "The starting points that one fit tries.", {1, 1000}});
  info.options.push_back(
      {"tolerance", 1e-9, "The relative residual that a sparse fit takes for 0.", {0, 1}});
  return info;
}

std::unique_ptr<Rule> detail::equation_rule(Declaration declaration,
                                            std::unique_ptr<Equation> equation,
                                            const Options& options) {
  return std::make_unique<EquationRule>(std::move(declaration), std::move(equation), options);
}

}  // namespace opinfer::kit
