#include "opinfer/experiment/generator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "generate/population.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/io/limits.hpp"
#include "opinfer/plugin/dynamics.hpp"

namespace opinfer {
namespace {

// Each purpose has its own stream, so that no setting disturbs what another one draws.
enum Stream : std::uint64_t { kPopulation, kAgents, kInitial, kProcess, kObservation, kDropouts };
constexpr std::uint64_t kGeneratorLabel = 0x67656e6572617465;  // Apart from a learner's streams.
constexpr int kAdmissionAttempts = 50;

int agent_count(const GeneratorOptions& options) {
  constexpr int kPapersAgents = 20;
  const int agents =
      options.network ? options.network->size() : options.agents.value_or(kPapersAgents);
  if (options.agents.value_or(agents) != agents) {
    throw InputError(
        fmt::format("'generate.agents' is {}, but the graph file has {} nodes; remove it",
                    options.agents.value_or(agents), agents));
  }
  if (agents < 2) throw InputError("a group needs at least two agents");
  const std::int64_t steps = std::int64_t{options.steps} * options.trajectories;
  limits::check(steps, limits::kSteps, "generate", "steps", "use fewer steps or trajectories");
  limits::check(steps * agents, limits::kOpinions, "generate", "opinions",
                "use fewer agents, steps or trajectories");
  if (!(options.initial.low < options.initial.high)) {
    throw InputError(
        "'generate.initial' must be a range such as -1..1; with one value nobody moves");
  }
  return agents;
}

State draw_state(int agents, Range range, Random& random) {
  State state(agents);
  for (double& opinion : state) opinion = random.uniform(range);
  return state;
}

class Generator {
 public:
  Generator(const GeneratorOptions& options, const RuleSet& rules, std::uint64_t seed)
      : options_(options),
        agents_(agent_count(options)),
        root_(Random(seed).fork(kGeneratorLabel)) {
    Random random = root_.fork(kPopulation);
    population_ = generate::draw_population(options, rules, agents_, random);
    for (int i = 0; i < agents_; ++i) {
      model_.names.push_back(options.network ? options.network->names[i] : fmt::format("a{}", i));
    }
    model_.agents.resize(agents_);
    first_initial_ = draw_initial(0);
  }

  const Model& model() const { return model_; }

  Trajectory observe(int k, const Dynamics& dynamics) {
    Trajectory trajectory = run(dynamics, k == 0 ? first_initial_ : draw_initial(k), k);
    if (options_.trajectories > 1) trajectory.name = std::to_string(k + 1);
    Random noise = root_.fork(kObservation).fork(k);
    Random dropouts = root_.fork(kDropouts).fork(k);
    for (State& state : trajectory.states) {
      const bool is_first = &state == trajectory.states.data();
      for (double& opinion : state) {
        if (options_.observation_noise > 0) opinion += options_.observation_noise * noise.normal();
        if (options_.decimals) opinion = rounded(opinion, *options_.decimals);
        if (!is_first && dropouts.chance(options_.missing)) opinion = kMissing;
      }
    }
    return trajectory;
  }

 private:
  static double rounded(double value, int decimals) {
    const double unit = std::pow(10.0, std::abs(decimals));
    return (decimals < 0 ? std::round(value / unit) * unit : std::round(value * unit) / unit) + 0.0;
  }

  // The agents are drawn to suit the first initial state; later ones are drawn to suit the agents.
  State draw_initial(int trajectory) {
    Random random = root_.fork(kInitial).fork(trajectory);
    int refused = 0;
    for (int attempt = 0; attempt < kAdmissionAttempts; ++attempt) {
      State initial = draw_state(agents_, options_.initial, random);
      for (refused = 0; refused < agents_; ++refused) {
        const bool admitted =
            trajectory == 0 ? draw_admitted(refused, initial) : admits(refused, initial);
        if (!admitted) break;
      }
      if (refused == agents_) return initial;
    }
    const std::string& rule = population_.rules[refused]->info.name;
    throw InputError(fmt::format(
        "the rule '{0}' admits none of the agents drawn for initial opinions in {1}..{2}; change "
        "'generate.ranges.{0}' or 'generate.initial'",
        rule, options_.initial.low, options_.initial.high));
  }

  bool admits(int agent, const State& initial) const {
    return population_.rules[agent]->rule->admits(model_.agents[agent], initial);
  }

  bool draw_admitted(int agent, const State& initial) {
    const LoadedRule& rule = *population_.rules[agent];
    const auto ranges = options_.ranges.find(rule.info.name);
    std::vector<Neighbour> neighbours;
    for (const auto& [other, neighbour] : population_.graph[agent]) neighbours.push_back(neighbour);
    Random random = root_.fork(kAgents).fork(agent);
    for (int attempt = 0; attempt < kAdmissionAttempts; ++attempt) {
      model_.agents[agent] =
          draw_agent(rule, neighbours, random,
                     ranges == options_.ranges.end() ? ByName<Range>{} : ranges->second);
      if (admits(agent, initial)) return true;
    }
    return false;
  }

  // Not Dynamics::simulate, so that a group which flies apart is stopped before it overflows.
  Trajectory run(const Dynamics& dynamics, const State& initial, int k) const {
    constexpr double kDiverged = 1e100;
    Random noise = root_.fork(kProcess).fork(k);
    Trajectory trajectory{.states = {initial}};
    for (int t = 0; t < options_.steps; ++t) {
      State next = dynamics.step(trajectory.states.back(), initial);
      for (double& opinion : next) {
        if (options_.process_noise > 0) opinion += options_.process_noise * noise.normal();
        if (std::abs(opinion) < kDiverged) continue;
        throw InputError(
            fmt::format("the opinions diverge beyond {} by step {}; use fewer 'generate.steps'",
                        kDiverged, t + 1));
      }
      trajectory.states.push_back(std::move(next));
    }
    return trajectory;
  }

  const GeneratorOptions& options_;
  int agents_;
  Random root_;
  generate::Population population_;
  Model model_;
  State first_initial_;
};

}  // namespace

Instance generate_instance(const GeneratorOptions& options, const RuleSet& rules,
                           std::uint64_t seed) {
  Generator generator(options, rules, seed);
  const Dynamics dynamics(generator.model(), rules);
  Instance instance{generator.model(), {.agents = generator.model().names}};
  for (int k = 0; k < options.trajectories; ++k) {
    instance.panel.trajectories.push_back(generator.observe(k, dynamics));
  }
  return instance;
}

}  // namespace opinfer
