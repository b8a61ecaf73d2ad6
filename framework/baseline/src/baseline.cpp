#include "opinfer/baseline/baseline.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/core/warnings.hpp"

namespace opinfer {
namespace {

enum class Remark { kNone, kNoExactFit, kUnobserved };

bool lists(const std::vector<Neighbour>& neighbours, int agent) {
  return std::ranges::binary_search(neighbours, agent, {}, &Neighbour::agent);
}

// Every agent who is not ruled out, with the sign that is known.
std::vector<Neighbour> all_possible(const AgentConstraints& known, int agent, int agent_count) {
  std::vector<Neighbour> result = known.required;
  for (int other = 0; other < agent_count; ++other) {
    if (other != agent && !lists(known.required, other) &&
        !std::ranges::binary_search(known.excluded, other)) {
      result.push_back({other, 0});
    }
  }
  std::ranges::sort(result, {}, &Neighbour::agent);
  return result;
}

class Baseline : public Strategy {
 public:
  Baseline(Support support, double edge_threshold)
      : support_(support), edge_threshold_(edge_threshold) {}

  Estimate learn(const LearnRequest& given) const override {
    LearnRequest request = given;
    request.knowledge.rules.clear();  // They name candidates, and a baseline has none.
    const int count = request.data.size();
    Estimate estimate{.model = {request.data.agents, std::vector<AgentModel>(count)}};
    std::vector<Remark> remarks(count);
    std::atomic<int> done = 0;
    parallel_for(count, [&](int i) {
      estimate.model.agents[i] = fit_agent(request, i, remarks[i]);
      request.progress("fitting", static_cast<double>(++done) / count);
    });
    estimate.finished = !request.should_stop();

    const auto warn = [&](Remark remark, std::string_view code, std::string_view message) {
      std::vector<int> agents;
      for (int i = 0; i < count; ++i) {
        if (remarks[i] == remark) agents.push_back(i);
      }
      warn_about(estimate, agents, request.data.agents, code, message);
    };
    warn(Remark::kNoExactFit, "no_exact_fit",
         "No weights reproduce every step of {}, so each has the least-squares weights instead.");
    warn(Remark::kUnobserved, "no_transitions",
         "No two successive opinions of {} were observed, so nothing was learned of them.");
    return estimate;
  }

 private:
  AgentModel fit_agent(const LearnRequest& request, int agent, Remark& remark) const {
    const AgentConstraints known = constraints_of(request, agent);
    std::vector<Transition> transitions = transitions_of(request.data, agent);
    if (transitions.empty()) remark = Remark::kUnobserved;
    if (request.should_stop()) transitions.clear();  // Without data a model comes at once.
    const LoadedRule& rule = request.rules.front();
    const auto learner = rule->learner(
        {agent, request.data.size(), transitions, Random(request.seed).fork(agent)()});

    std::optional<AgentModel> model;
    if (support_ == Support::kSparse || transitions.empty()) {
      model = learner->fit({support_, known.required, known.excluded});
      if (!model && !transitions.empty()) remark = Remark::kNoExactFit;
    }
    if (!model) {
      model = learner->fit(
          {Support::kFixed, all_possible(known, agent, request.data.size()), known.excluded});
    }
    if (!model) {
      throw InputError("the predictor '" + rule.info.name + "' finds no model of '" +
                       request.data.agents[agent] + "'; try another, or rescale the opinions");
    }
    std::erase_if(model->neighbours, [&](const Neighbour& neighbour) {
      return std::abs(neighbour.weight.value_or(1)) <= edge_threshold_ &&
             !lists(known.required, neighbour.agent);
    });
    return std::move(*model);
  }

  Support support_;
  double edge_threshold_;
};

}  // namespace

void add_baseline(Plugin& plugin, StrategyInfo info, const BaselineOptions& options) {
  info.rule_option = "predictor";
  info.options.push_back(
      {"predictor", options.predictor, "The rule that is fitted to every agent."});
  info.options.push_back({"edge_threshold", 1e-6, "A smaller weight is no edge.", {0, 0.5}});
  plugin.strategies.push_back({std::move(info), [support = options.support](const Options& given) {
                                 return std::make_unique<Baseline>(support,
                                                                   given.number("edge_threshold"));
                               }});
}

}  // namespace opinfer
