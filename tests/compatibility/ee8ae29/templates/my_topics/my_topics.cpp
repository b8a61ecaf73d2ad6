#include <opinfer/kit/linear_rule.hpp>

using namespace opinfer::kit;

// Put your own features here. These agents average on each topic k, and their own opinions on the
// other topics l pull on it too:
//
//   x_ik(t + 1) = x_ik + sum_j w_ij (x_jk - x_ik) + sum_l spillover_kl (x_il - x_ik)
struct MyRule {
  // What w_ij multiplies. The rule is asked once for each topic, which is now.topic().
  double edge_feature(const Situation& now, int j, int /*sign*/) const { return now.gap(j); }

  // The part of the move that has no coefficient.
  double fixed_move(const Situation& now, const Values& me) const {
    const Array& spillover = me.array("spillover");
    double move = 0;
    for (int topic = 0; topic < now.topic_count(); ++topic) {
      const double opinion = now.on_topic(topic).own();
      if (!is_missing(opinion)) move += spillover(now.topic(), topic) * (opinion - now.own());
    }
    return move;
  }
};

OPINFER_PLUGIN(plugin) {
  add_linear_rule<MyRule>(plugin, {.name = "my_topics",
                                   .summary = "Averages, and keeps its own opinions together.",
                                   .parameters = {{.name = "spillover",
                                                   .range = {0, 0.5},  // What the learner searches.
                                                   .draw = {0, 0.15},  // What a simulation gets.
                                                   .help = "Row k: the pull of each topic on k.",
                                                   .shared = true,  // One for all agents.
                                                   .shape = ParameterShape::kTopicMatrix}},
                                   .topics = true});
}
