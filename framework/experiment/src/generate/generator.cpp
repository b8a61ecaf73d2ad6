#include "opinfer/experiment/generator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "generate/disturbances.hpp"
#include "generate/population.hpp"
#include "generate/recording.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/io/limits.hpp"
#include "opinfer/plugin/dynamics.hpp"

namespace opinfer {
namespace {

// Each purpose has its own stream, so that no setting disturbs what another one draws.
enum Stream : std::uint64_t {
  kPopulation,
  kAgents,
  kInitial,
  kProcess,
  kObservation,
  kDropouts,
  kDisturbances,
  kInputs,
  kHabits,
  kHidden
};
constexpr std::uint64_t kGeneratorLabel = 0x67656e6572617465;  // Apart from a learner's streams.
constexpr int kAdmissionAttempts = 50;

int agent_count(const GeneratorOptions& options) {
  constexpr int kPapersAgents = 20;
  const int agents = options.network ? options.network->size()
                                     : options.agents.value_or(kPapersAgents) + options.hidden;
  if (options.agents.value_or(agents - options.hidden) != agents - options.hidden) {
    throw InputError(
        fmt::format("'generate.agents' is {}, but the graph file has {} nodes; remove it",
                    options.agents.value_or(agents), agents));
  }
  if (agents - options.hidden < 2)
    throw InputError("a group needs at least two agents who are recorded");
  limits::check(agents, limits::kAgents, "generate", "agents", "hide fewer");
  const std::int64_t steps = std::int64_t{options.steps} * options.trajectories;
  limits::check(steps, limits::kSteps, "generate", "steps", "use fewer steps or trajectories");
  limits::check(steps * agents, limits::kOpinions, "generate", "opinions",
                "use fewer agents, steps or trajectories");
  limits::check(steps * agents * (options.disturbances.signals + options.disturbances.treatments),
                limits::kOpinions, "generate", "values of inputs", "use fewer inputs");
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
    model_.disturbances = generate::draw_disturbances(options, agents_, root_.fork(kDisturbances));
  }

  const Model& model() const { return model_; }

  Trajectory observe(int k, const Dynamics& dynamics) {
    Trajectory trajectory = run(dynamics, k == 0 ? first_initial_ : draw_initial(k), k);
    if (options_.trajectories > 1) trajectory.name = std::to_string(k + 1);
    generate::write_down(trajectory, options_,
                         {root_.fork(kObservation).fork(k), root_.fork(kDropouts).fork(k),
                          root_.fork(kHabits).fork(k)});
    return trajectory;
  }

  std::vector<int> draw_hidden() const {
    std::vector<int> agents(agents_);
    std::iota(agents.begin(), agents.end(), 0);
    root_.fork(kHidden).shuffle(agents);
    agents.resize(options_.hidden);
    std::ranges::sort(agents);
    return agents;
  }

 private:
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
    Trajectory trajectory{
        .states = {initial},
        .inputs = generate::draw_inputs(options_, agents_, root_.fork(kInputs).fork(k))};
    const Stepping stepping{&noise, options_.process_noise, k, {initial}};
    for (int t = 0; t < options_.steps; ++t) {
      dynamics.advance({&trajectory, 1}, stepping);
      for (const double opinion : trajectory.states.back()) {
        if (std::abs(opinion) < kDiverged) continue;
        throw InputError(
            fmt::format("the opinions diverge beyond {} by step {}; use fewer 'generate.steps'",
                        kDiverged, t + 1));
      }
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
  Instance instance{generator.model(),
                    {.agents = generator.model().names, .inputs = generate::input_names(options)},
                    generator.draw_hidden()};
  for (int k = 0; k < options.trajectories; ++k) {
    instance.panel.trajectories.push_back(generator.observe(k, dynamics));
    for (State& state : instance.panel.trajectories.back().states) {
      for (const int agent : instance.hidden) state[agent] = kMissing;
    }
  }
  return instance;
}

}  // namespace opinfer
