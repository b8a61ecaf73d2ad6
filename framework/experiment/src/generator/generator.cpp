#include "opinfer/experiment/generator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "disturbances.hpp"
#include "needs.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/io/limits.hpp"
#include "opinfer/plugin/dynamics.hpp"
#include "population.hpp"
#include "recording.hpp"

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
  kHidden,
  kTopics,
  kTraits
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
  const std::int64_t steps =
      std::int64_t{options.steps} * options.trajectories * options.topics.value_or(1);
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

class Generator {
 public:
  Generator(const GeneratorOptions& options, const RuleSet& rules, std::uint64_t seed)
      : options_(options),
        agents_(agent_count(options)),
        dimensions_(generate::dimensions_for(options)),
        root_(Random(seed).fork(kGeneratorLabel)) {
    Random random = root_.fork(kPopulation);
    population_ = generate::draw_population(options, rules, agents_, random);
    for (int i = 0; i < agents_; ++i) {
      model_.names.push_back(options.network ? options.network->names[i] : fmt::format("a{}", i));
    }
    model_.agents.resize(agents_);
    first_initial_ = draw_initial(0);
    model_.schedule = options.schedule.value_or(Schedule::kTogether);
    GeneratorOptions by_topic = options;
    by_topic.trajectories *= dimensions_.topics;
    model_.disturbances = generate::draw_disturbances(by_topic, agents_, root_.fork(kDisturbances));
  }

  const Model& model() const { return model_; }

  // The k-th discussion, by topic.
  std::vector<Trajectory> observe(int k, const Dynamics& dynamics) {
    std::vector<Trajectory> discussion =
        run(dynamics, k == 0 ? first_initial_ : draw_initial(k), k);
    for (Trajectory& trajectory : discussion) {
      if (options_.trajectories > 1) trajectory.name = std::to_string(k + 1);
      const int place = k * dimensions_.topics + trajectory.topic;
      generate::write_down(trajectory, options_,
                           {root_.fork(kObservation).fork(place), root_.fork(kDropouts).fork(place),
                            root_.fork(kHabits).fork(place)});
    }
    return discussion;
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
  State draw_state(Random& random) const {
    const std::vector<double>& states = dimensions_.states;
    State state(agents_);
    for (double& opinion : state) {
      opinion =
          states.empty() ? random.uniform(options_.initial) : states[random.below(states.size())];
    }
    return state;
  }

  std::vector<State> draw_traits() const {
    std::vector traits(dimensions_.traits, State(agents_));
    Random random = root_.fork(kTraits);
    for (State& trait : traits) std::ranges::generate(trait, [&] { return random.uniform(); });
    return traits;
  }

  // The first agent under a rule draws its shared parameters for all.
  void adopt_shared_parameters(int agent) {
    const LoadedRule* const rule = population_.rules[agent];
    for (const ParameterSpec& spec : rule->info.parameters) {
      if (!spec.shared) continue;
      const int first = std::ranges::find(population_.rules, rule) - population_.rules.begin();
      if (first != agent)
        set_values(model_.agents[agent], spec, values_in(model_.agents[first], spec));
    }
  }

  // The agents are drawn to suit the first initial state; later ones are drawn to suit the agents.
  State draw_initial(int trajectory) {
    Random random = root_.fork(kInitial).fork(trajectory);
    int refused = 0;
    for (int attempt = 0; attempt < kAdmissionAttempts; ++attempt) {
      State initial = draw_state(random);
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
      model_.agents[agent] = draw_agent(
          rule, neighbours, random,
          ranges == options_.ranges.end() ? ByName<Range>{} : ranges->second, dimensions_);
      adopt_shared_parameters(agent);
      if (admits(agent, initial)) return true;
    }
    return false;
  }

  // Not Dynamics::simulate, so that a group which flies apart is stopped before it overflows.
  std::vector<Trajectory> run(const Dynamics& dynamics, const State& initial, int k) const {
    Random noise = root_.fork(kProcess).fork(k);
    Random other_topics = root_.fork(kTopics).fork(k);
    Stepping stepping{&noise, options_.process_noise, k * dimensions_.topics};
    std::vector<Trajectory> discussion;
    for (int topic = 0; topic < dimensions_.topics; ++topic) {
      stepping.anchors.push_back(topic == 0 ? initial : draw_state(other_topics));
      discussion.push_back(
          {.states = {stepping.anchors.back()},
           .inputs = generate::draw_inputs(options_, agents_,
                                           root_.fork(kInputs).fork(stepping.trajectory + topic)),
           .traits = draw_traits(),
           .topic = topic,
           .topic_count = dimensions_.topics});
    }
    for (int t = 0; t < options_.steps; ++t) {
      dynamics.advance(discussion, stepping);
      for (const Trajectory& trajectory : discussion) refuse_divergence(trajectory);
    }
    return discussion;
  }

  static void refuse_divergence(const Trajectory& trajectory) {
    constexpr double kDiverged = 1e100;
    for (const double opinion : trajectory.states.back()) {
      if (std::abs(opinion) < kDiverged) continue;
      throw InputError(
          fmt::format("the opinions diverge beyond {} by step {}; use fewer 'generate.steps'",
                      kDiverged, trajectory.states.size() - 1));
    }
  }

  const GeneratorOptions& options_;
  int agents_;
  Dimensions dimensions_;
  Random root_;
  generate::Population population_;
  Model model_;
  State first_initial_;
};

}  // namespace

Instance generate_instance(const GeneratorOptions& options, const RuleSet& rules,
                           std::uint64_t seed) {
  const GeneratorOptions met = generate::with_needs_met(options, rules);
  Generator generator(met, rules, seed);
  const Dynamics dynamics(generator.model(), rules);
  Instance instance{generator.model(),
                    {.agents = generator.model().names, .inputs = generate::input_names(met)},
                    generator.draw_hidden()};
  generate::name_dimensions(generate::dimensions_for(met), instance.panel);
  for (int k = 0; k < options.trajectories; ++k) {
    for (Trajectory& trajectory : generator.observe(k, dynamics)) {
      for (State& state : trajectory.states) {
        for (const int agent : instance.hidden) state[agent] = kMissing;
      }
      instance.panel.trajectories.push_back(std::move(trajectory));
    }
  }
  return instance;
}

}  // namespace opinfer
