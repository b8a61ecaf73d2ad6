// A quick strategy whose answer depends on its seed, and which brings about an accident at
// an exact moment: its call number SCRIPTED_CALL raises the signal SCRIPTED_SIGNAL.
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <stdexcept>

#include "opinfer/plugin/plugin.hpp"

namespace {

int scripted_number(const char* variable) {
  const char* text = std::getenv(variable);
  return text == nullptr ? 0 : std::stoi(text);
}

class ScriptedStrategy : public opinfer::Strategy {
 public:
  explicit ScriptedStrategy(const opinfer::Options& options) : fails_(options.flag("fail")) {}

  opinfer::Estimate learn(const opinfer::LearnRequest& request) const override {
    static std::atomic<int> calls = 0;
    if (++calls == scripted_number("SCRIPTED_CALL")) std::raise(scripted_number("SCRIPTED_SIGNAL"));
    if (fails_) throw std::runtime_error("a scripted,\n\"quoted\" failure");

    opinfer::Random random(request.seed);
    opinfer::Estimate estimate{.model = {.names = request.data.agents},
                               .edges = std::vector<opinfer::EdgeBelief>{},
                               .finished = !request.should_stop()};
    const int agents = request.data.size();
    for (int i = 0; i < agents; ++i) {
      const int source = (i + 1 + random.below(agents - 1)) % agents;
      estimate.model.agents.push_back(draw_agent(request.rules.front(), {{source}}, random));
      estimate.edges->push_back({source, i, random.uniform()});
    }
    return estimate;
  }

 private:
  bool fails_;
};

}  // namespace

OPINFER_PLUGIN(plugin) {
  plugin.add_strategy<ScriptedStrategy>({.name = "scripted",
                                         .summary = "Guesses",
                                         .options = {{"fail", false, "Whether it throws."}}});
}
