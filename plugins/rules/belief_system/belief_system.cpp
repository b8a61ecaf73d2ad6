#include "opinfer/kit/linear_rule.hpp"

using namespace opinfer::kit;

struct BeliefSystem {
  // (C x_j)_k: what j's opinions imply for this topic, which stands in for an unanswered one.
  static double implied(const Situation& now, int j, const Values& me) {
    double sum = 0;
    for (int topic = 0; topic < now.topic_count(); ++topic) {
      const Situation there = now.on_topic(topic);
      sum += me.array("logic")(now.topic(), topic) * (there.present(j) ? there : now).opinions[j];
    }
    return sum;
  }
  double fixed_move(const Situation& now, const Values& me) const {
    return implied(now, now.agent, me) - now.own();
  }
  double edge_feature(const Situation& now, int neighbour, int /*sign*/, const Values& me) const {
    return implied(now, neighbour, me) - implied(now, now.agent, me);
  }
  double own_feature(const Situation& now, int /*k*/, const Values& me) const {
    return now.anchor - implied(now, now.agent, me);
  }
};

OPINFER_PLUGIN(plugin) {
  add_linear_rule<BeliefSystem>(
      plugin, {.name = "belief_system",
               .summary = "Friedkin-Johnsen on several topics, which one matrix of logic links.",
               .parameters = {{"stubbornness", {0, 1}, {0.1, 0.6}, "The weight on x(0)."},
                              {.name = "logic",
                               .range = {-1.5, 1.5},
                               .draw = {0.6, 0.9},
                               .help = "Row k: how each topic bears on topic k.",
                               .shared = true,
                               .shape = ParameterShape::kTopicMatrix,
                               .stochastic = true}},
               .default_candidate = false,
               .topics = true});
}
