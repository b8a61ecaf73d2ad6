#include "guard.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "faults.hpp"
#include "opinfer/plugin/suitability.hpp"

namespace opinfer {
namespace {

// Once a simulation has diverged, NaN is arithmetic and no longer the plugin's fault.
bool has_diverged(const Situation& now) {
  constexpr double kDiverged = 1e100;
  return std::ranges::any_of(now.opinions, [](double x) { return std::abs(x) > kDiverged; });
}

// Who is being guarded.
struct Suspect {
  RuleInfo info;
  std::string label;

  AgentModel checked(AgentModel model, const char* function, int agent, int agent_count) const {
    model.rule = info.name;
    if (const Fault fault = fault_of(model, info, agent, agent_count)) {
      throw PluginError(fmt::format("{}: {} returned a bad model: {}", label, function, *fault));
    }
    return model;
  }

  template <typename Call>
  double number(const char* function, const Situation& now, const Call& call) const {
    const double value = call_plugin(label, function, call);
    if (!std::isfinite(value) && !has_diverged(now)) {
      throw PluginError(fmt::format("{}: {} returned {} for finite opinions", label, function,
                                    std::isnan(value) ? "NaN" : "an infinity"));
    }
    return value;
  }
};

constexpr int kAnyCount = std::numeric_limits<int>::max();

class GuardedLearner : public Learner {
 public:
  GuardedLearner(std::unique_ptr<Learner> inner, const Suspect& suspect,
                 const LearnerRequest& request)
      : inner_(std::move(inner)), suspect_(suspect), request_(request) {}

  std::optional<AgentModel> fit(const FitRequest& request) override {
    auto model = call_plugin(suspect_.label, "fit", [&] { return inner_->fit(request); });
    if (!model) return {};
    return suspect_.checked(std::move(*model), "fit", request_.agent, request_.agent_count);
  }

 private:
  std::unique_ptr<Learner> inner_;
  const Suspect& suspect_;
  LearnerRequest request_;
};

class GuardedForm : public LinearForm {
 public:
  GuardedForm(const LinearForm* linear, const Suspect& suspect)
      : linear_(linear), suspect_(suspect) {}
  GuardedForm(std::unique_ptr<LinearForm> owned, const Suspect& suspect)
      : owned_(std::move(owned)), linear_(owned_.get()), suspect_(suspect) {}

  bool exists() const { return linear_ != nullptr; }

  double edge_feature(const Situation& now, int neighbour, int sign) const override {
    return suspect_.number("edge_feature", now,
                           [&] { return linear_->edge_feature(now, neighbour, sign); });
  }

  std::vector<Range> own_coefficients() const override {
    return call_plugin(suspect_.label, "own_coefficients",
                       [&] { return linear_->own_coefficients(); });
  }

  double own_feature(const Situation& now, int k) const override {
    return suspect_.number("own_feature", now, [&] { return linear_->own_feature(now, k); });
  }

  double fixed_move(const Situation& now) const override {
    return suspect_.number("fixed_move", now, [&] { return linear_->fixed_move(now); });
  }

  bool is_average() const override {
    return call_plugin(suspect_.label, "is_average", [&] { return linear_->is_average(); });
  }

  AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                   std::span<const double> own) const override {
    const auto build = [&] { return linear_->model(std::move(neighbours), strengths, own); };
    return suspect_.checked(call_plugin(suspect_.label, "model", build), "model", -1, kAnyCount);
  }

 private:
  std::unique_ptr<LinearForm> owned_;
  const LinearForm* linear_;
  const Suspect& suspect_;
};

class GuardedRule : public Rule, GatedMean {
 public:
  GuardedRule(std::unique_ptr<Rule> inner, Suspect suspect)
      : inner_(std::move(inner)),
        suspect_(std::move(suspect)),
        linear_(call_plugin(suspect_.label, "linear_form", [&] { return inner_->linear_form(); }),
                suspect_),
        gated_(call_plugin(suspect_.label, "gated_mean", [&] { return inner_->gated_mean(); })) {}

  AgentModel draw(const DrawRequest& request) const override {
    AgentModel model =
        suspect_.checked(call_plugin(suspect_.label, "draw", [&] { return inner_->draw(request); }),
                         "draw", -1, kAnyCount);
    if (!std::ranges::equal(model.neighbours, request.neighbours, {}, &Neighbour::agent,
                            &Neighbour::agent)) {
      throw PluginError(suspect_.label + ": draw returned other neighbours than it was given");
    }
    return model;
  }

  double step(const AgentModel& model, const Situation& now) const override {
    return suspect_.number("step", now, [&] { return inner_->step(model, now); });
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    auto inner = call_plugin(suspect_.label, "learner", [&] { return inner_->learner(request); });
    if (!inner) throw PluginError(suspect_.label + ": learner returned a null pointer");
    return std::make_unique<GuardedLearner>(std::move(inner), suspect_, request);
  }

  bool admits(const AgentModel& model, const State& initial) const override {
    return call_plugin(suspect_.label, "admits", [&] { return inner_->admits(model, initial); });
  }

  const LinearForm* linear_form() const override { return linear_.exists() ? &linear_ : nullptr; }
  const GatedMean* gated_mean() const override { return gated_ != nullptr ? this : nullptr; }

  std::unique_ptr<LinearForm> linear_form_at(const AgentModel& model) const override {
    auto form = call_plugin(suspect_.label, "linear_form_at",
                            [&] { return inner_->linear_form_at(model); });
    if (form) return std::make_unique<GuardedForm>(std::move(form), suspect_);
    if (std::ranges::none_of(suspect_.info.parameters, &ParameterSpec::nonlinear)) return nullptr;
    throw PluginError(suspect_.label + ": it has nonlinear parameters, but no linear_form_at");
  }

  void distributions(const AgentModel& model, std::span<const Situation> situations,
                     std::span<Distribution> next) const override {
    call_plugin(suspect_.label, suspect_.info.by_likelihood ? "distributions" : "step",
                [&] { inner_->distributions(model, situations, next); });
    if (!suspect_.info.by_likelihood) {
      for (std::size_t k = 0; k < next.size(); ++k) {
        suspect_.number("step", situations[k], [&] { return next[k].mean(); });
      }
      return;
    }
    const auto states = suspect_.info.is_discrete() ? states_in(model) : std::span<const double>{};
    for (std::size_t k = 0; k < next.size(); ++k) {
      const Fault fault = fault_of(next[k], states);
      if (fault && !has_diverged(situations[k])) {
        throw PluginError(fmt::format("{}: its distribution has {}", suspect_.label, *fault));
      }
    }
  }

 private:
  std::string bound_parameter() const override {
    return call_plugin(suspect_.label, "bound_parameter",
                       [&] { return gated_->bound_parameter(); });
  }

  double distance(const Situation& now, int neighbour) const override {
    return suspect_.number("distance", now, [&] { return gated_->distance(now, neighbour); });
  }

  std::unique_ptr<Rule> inner_;
  Suspect suspect_;
  GuardedForm linear_;
  const GatedMean* gated_;
};

class GuardedStrategy : public Strategy {
 public:
  GuardedStrategy(std::unique_ptr<Strategy> inner, StrategyInfo info, std::string label)
      : inner_(std::move(inner)), info_(std::move(info)), label_(std::move(label)) {}

  Estimate learn(const LearnRequest& request) const override {
    if (request.rules.empty()) throw InputError("there is no candidate rule to learn with");
    check_candidates(request.rules, info_, request.data);
    Estimate estimate = call_plugin(label_, "learn", [&] { return inner_->learn(request); });
    if (const Fault fault = fault_of(estimate, request)) {
      throw PluginError(fmt::format("{}: learn returned {}", label_, *fault));
    }
    estimate.model.names = request.data.agents;
    for (Model& sample : estimate.samples) sample.names = request.data.agents;
    return estimate;
  }

 private:
  std::unique_ptr<Strategy> inner_;
  StrategyInfo info_;
  std::string label_;
};

}  // namespace

void blame(const std::string& label, const char* function) {
  try {
    throw;
  } catch (const PluginError&) {
    throw;  // It already names the rule that a strategy called.
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", label, error.what()));
  } catch (const std::exception& error) {
    throw PluginError(fmt::format("{}: {} threw: {}", label, function, error.what()));
  } catch (...) {
    throw PluginError(
        fmt::format("{}: {} threw something that is no std::exception", label, function));
  }
}

std::shared_ptr<const Rule> guard(std::unique_ptr<Rule> rule, RuleInfo info, std::string label) {
  if (!rule) throw PluginError(label + ": its factory returned a null pointer");
  return std::make_shared<GuardedRule>(std::move(rule), Suspect{std::move(info), std::move(label)});
}

std::shared_ptr<const Strategy> guard(std::unique_ptr<Strategy> strategy, StrategyInfo info,
                                      std::string label) {
  if (!strategy) throw PluginError(label + ": its factory returned a null pointer");
  return std::make_shared<GuardedStrategy>(std::move(strategy), std::move(info), std::move(label));
}

}  // namespace opinfer
