// Sound rules and strategies, each with the one flaw that it is named after.

#include <atomic>
#include <cmath>
#include <cstdio>
#include <thread>

#include "opinfer/bandit/bandit.hpp"
#include "opinfer/kit/chance_rule.hpp"
#include "opinfer/kit/linear_rule.hpp"

namespace {

using namespace opinfer;

struct Saturating {
  double edge_feature(const Situation& now, int neighbour, int /*sign*/) const {
    return std::tanh(now.gap(neighbour));
  }
};

struct Averaging {
  double edge_feature(const Situation& now, int neighbour, int /*sign*/) const {
    return now.gap(neighbour);
  }
};

// Whether another thread passes through here at the same time. Any thread but the first to come
// stays until that one passes again, so no timing decides it.
bool meets_another_thread() {
  static const std::thread::id first = std::this_thread::get_id();
  static std::atomic<int> passes = 0;
  if (std::this_thread::get_id() != first) {
    passes.wait(passes);
    return true;
  }
  ++passes;
  passes.notify_all();
  return false;
}

struct Forgetful {
  double edge_feature(const Situation& now, int neighbour, int /*sign*/) const {
    return now.earlier(neighbour, 1) - now.own();
  }
};

struct Overconfident {
  void update(const kit::Agent<double>& me, Distribution& next) const {
    for (const double state : me.states) next.add(state, 0.6);
  }
};

struct Deaf {
  void update(const kit::Agent<double>& me, Distribution& next) const {
    for (const double state : me.states) next.add(state, 0.5);
  }
};

class FlawedLearner : public Learner {
 public:
  FlawedLearner(std::unique_ptr<Learner> sound, std::string flaw)
      : sound_(std::move(sound)), flaw_(std::move(flaw)) {}

  std::optional<AgentModel> fit(const FitRequest& request) override {
    if (flaw_ == "aborts") {
      std::fputs("my last words\n", stderr);
      std::abort();
    }
    if (flaw_ == "exits") std::_Exit(0);
    if (flaw_ == "throws") throw std::runtime_error("no luck");
    if (flaw_ == "chatters") std::puts("P all is well");

    FitRequest heard = request;
    if (flaw_ == "uses_excluded") heard.excluded.clear();
    if (flaw_ == "drops_required" && request.support == Support::kSparse) heard.required.clear();
    std::optional<AgentModel> model = sound_->fit(heard);
    if (!model) return {};
    if (flaw_ == "misfits" && !model->neighbours.empty()) model->neighbours[0].weight = 0.01;
    if (flaw_ == "unidentified") model->parameters["idle"] = 0;
    return model;
  }

 private:
  std::unique_ptr<Learner> sound_;
  std::string flaw_;
};

class FlawedRule : public Rule {
 public:
  FlawedRule(std::unique_ptr<Rule> sound, std::string flaw)
      : sound_(std::move(sound)), flaw_(std::move(flaw)) {}

  AgentModel draw(const DrawRequest& request) const override {
    static std::atomic<int> calls = 0;
    AgentModel model = sound_->draw(request);
    if (flaw_ == "unseeded") model.parameters["call"] = ++calls;
    if (flaw_ == "races" && meets_another_thread()) model.parameters["garbled"] = 1;
    if (flaw_ == "unidentified") model.parameters["idle"] = 1;
    if (flaw_ == "hides_state") hidden_ = 1e-12;
    return model;
  }

  double step(const AgentModel& model, const Situation& now) const override {
    if (flaw_ == "reads_absent" && !model.neighbours.empty()) {
      return now.opinions[model.neighbours[0].agent] * 0 + sound_->step(model, now);
    }
    return sound_->step(model, now) + hidden_;
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    return std::make_unique<FlawedLearner>(sound_->learner(request), flaw_);
  }

 private:
  std::unique_ptr<Rule> sound_;
  std::string flaw_;
  mutable std::atomic<double> hidden_ = 0;
};

class FlawedStrategy : public Strategy {
 public:
  explicit FlawedStrategy(std::string flaw) : flaw_(std::move(flaw)) {}

  Estimate learn(const LearnRequest& request) const override {
    static std::atomic<int> calls = 0;
    const bool raced = flaw_ == "races" && meets_another_thread();
    LearnRequest heard = request;
    if (flaw_ == "ignores_knowledge") heard.knowledge = {};
    if (flaw_ == "learns_nothing") heard.knowledge.unlisted = EdgeStatus::kAbsent;
    if (flaw_ == "learns_nothing") heard.rules.resize(1);
    if (flaw_ == "learns_nothing") heard.knowledge.rules.clear();
    Estimate estimate = run_bandit(heard, {.plus = true, .iterations = 1},
                                   [](const ArmChoice& choice) { return choice.best; });
    if (flaw_ == "loses_an_agent") estimate.model.agents.pop_back();
    if (flaw_ == "unseeded" || raced) estimate.model.agents[0].parameters["call"] = ++calls;
    if (flaw_ == "unsavable") estimate.model.agents[0].parameters["\xff"] = 1;
    return estimate;
  }

 private:
  std::string flaw_;
};

}  // namespace

OPINFER_PLUGIN(plugin) {
  Plugin sound;
  kit::add_linear_rule<Saturating>(sound, {.name = "sound"});
  for (const char* flaw :
       {"chatters", "aborts", "exits", "throws", "reads_absent", "unseeded", "races",
        "uses_excluded", "drops_required", "hides_state", "misfits", "unidentified"}) {
    RuleOffer offer = sound.rules[0];
    offer.info.name = flaw;
    offer.make = [make = offer.make, flaw](const Options& options) {
      return std::make_unique<FlawedRule>(make(options), flaw);
    };
    plugin.rules.push_back(offer);
  }
  kit::add_linear_rule<Averaging>(plugin, {.name = "copies"});
  kit::add_linear_rule<Averaging>(plugin, {.name = "copies_as_simpler", .complexity = 1});
  kit::add_linear_rule<Forgetful>(plugin, {.name = "hides_its_depth", .complexity = 1});
  kit::add_chance_rule<Overconfident>(plugin,
                                      {.name = "overconfident", .opinions = Opinions::kTwoStates});
  kit::add_chance_rule<Deaf>(plugin, {.name = "deaf", .opinions = Opinions::kTwoStates});

  for (const char* flaw : {"loses_an_agent", "unseeded", "races", "ignores_knowledge", "unsavable",
                           "learns_nothing"}) {
    plugin.strategies.push_back({{.name = flaw}, [flaw](const Options&) {
                                   return std::make_unique<FlawedStrategy>(flaw);
                                 }});
  }
}
