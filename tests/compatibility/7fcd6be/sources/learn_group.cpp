#include <iostream>
#include <opinfer/experiment/generator.hpp>
#include <opinfer/io/stored_model.hpp>
#include <opinfer/plugin/registry.hpp>

int main() {
  using namespace opinfer;
  const Registry registry = Registry::standard();
  const RuleSet rules = registry.candidates();
  const Instance truth = generate_instance({.agents = 12, .steps = 20}, rules, /*seed=*/1);

  const LoadedStrategy strategy = registry.strategy();
  const Estimate found = strategy->learn({.data = truth.panel, .rules = rules, .seed = 1});

  for (int i = 0; i < found.model.size(); ++i) {
    std::cout << found.model.names[i] << " follows " << found.model.agents[i].rule << ", in truth "
              << truth.model.agents[i].rule << '\n';
  }
  save_model("model.json", {.estimate = found, .strategy = strategy.info.name});
}
