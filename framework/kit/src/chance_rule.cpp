#include "opinfer/kit/chance_rule.hpp"

#include "declared.hpp"
#include "likelihood_fit.hpp"
#include "opinfer/plugin/rule_set.hpp"

namespace opinfer::kit {
namespace {

class ChanceRule : public Rule {
 public:
  ChanceRule(Declaration declaration, detail::ChanceUpdate update)
      : declaration_(std::move(declaration)),
        info_(detail::info_of(declaration_, /*by_likelihood=*/true)),
        update_(std::move(update)) {}

  AgentModel draw(const DrawRequest& request) const override {
    AgentModel model =
        model_of(declaration_, request.neighbours, draw_values(declaration_, request));
    model.arrays = draw_arrays(declaration_, request);
    return model;
  }

  void distributions(const AgentModel& model, std::span<const Situation> situations,
                     std::span<Distribution> next) const override {
    const std::vector<double> values = values_of(declaration_, model);
    const std::vector<Array> arrays = arrays_of(declaration_, model);
    const auto weights = std::span(values).subspan(declaration_.parameters.size());
    Agent<double> me(declaration_.parameters, values, arrays);
    me.states = states_in(model);
    me.neighbours.reserve(model.neighbours.size());
    for (std::size_t k = 0; k < situations.size(); ++k) {
      detail::look_around<double>(me, situations[k], declaration_.weights, model.neighbours,
                                  weights);
      update_(me, next[k]);
    }
  }

  double step(const AgentModel& model, const Situation& now) const override {
    return distribution_of(*this, model, now).mean();
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    return likelihood_learner(*this, info_, request);
  }

 private:
  Declaration declaration_;
  RuleInfo info_;
  detail::ChanceUpdate update_;
};

}  // namespace

std::unique_ptr<Rule> detail::chance_rule(Declaration declaration, ChanceUpdate update) {
  return std::make_unique<ChanceRule>(std::move(declaration), std::move(update));
}

}  // namespace opinfer::kit
