#include <fmt/format.h>

#include <algorithm>

#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/experiment/suite.hpp"
#include "results/record.hpp"

namespace opinfer {
namespace {

std::string place_of_point(const Experiment& experiment, int point) {
  std::string place = experiment.file().empty() ? "the experiment" : experiment.file().string();
  for (int k = 0; k < experiment.swept().size(); ++k) {
    place += fmt::format("{} {} = {}", k == 0 ? ", at" : ",", experiment.swept()[k],
                         printable(experiment.points()[point][k]));
  }
  return place;
}

std::vector<std::string> validate_point(const Configuration& configuration,
                                        const Registry& registry) {
  if (configuration.strategies.empty()) throw InputError("name one or more under 'strategies'");
  for (const std::string& name : configuration.strategies) {
    registry.candidates_for(load_strategy(configuration, registry, name), configuration.rules,
                            configuration.rule_options);
  }
  Problem problem = make_problem(configuration, registry);
  for (const std::string& name : configuration.strategies) {
    const LoadedStrategy strategy = load_strategy(configuration, registry, name);
    registry.candidates_on(problem.data.panel, strategy, configuration.rules,
                           configuration.rule_options);
    // Each repeat of generated data misses other answers.
    if (!configuration.files.empty()) check_learnable_by(strategy.info, problem.data);
  }
  if (!configuration.files.empty()) {
    problem.notes.insert(problem.notes.begin(), "Read " + describe(problem.data.summary));
  }
  for (const Warning& warning : problem.data.warnings) problem.notes.push_back(warning.message);
  return problem.notes;
}

}  // namespace

std::vector<std::string> validate(const Experiment& experiment) {
  suite::Shard::parse(experiment.common().shard);
  experiment.identity();
  std::vector<std::vector<std::string>> notes(experiment.points().size());
  parallel_for(notes.size(), [&](int point) {
    try {
      notes[point] = validate_point(experiment.at(point), experiment.registry());
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", place_of_point(experiment, point), error.what()));
    }
  });
  std::vector<std::string> distinct;
  for (const auto& lines : notes) {
    for (const std::string& line : lines) {
      if (std::ranges::find(distinct, line) == distinct.end()) distinct.push_back(line);
    }
  }
  return distinct;
}

}  // namespace opinfer
