#include "opinfer/experiment/experiment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "description.hpp"
#include "opinfer/core/error.hpp"

namespace opinfer {

struct SweepPoint {
  int case_index = 0;
  config::Picks picks;
};

namespace {

[[noreturn]] void reject_statement(const config::Statement& statement, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", statement.place, cause));
}

void check_source_of_data(const config::Statements& statements) {
  const bool has_files = statements.contains("data.files");
  for (const auto& [path, statement] : statements) {
    if (path == "data.files" && std::ranges::count(statement.values, config::Value{}) > 0) {
      reject_statement(statement, "'data.files' is empty; name a table");
    }
    if (has_files && path.starts_with("generate.")) {
      reject_statement(statement,
                       fmt::format("'{}' is for generated data, but a data file is named "
                                   "too; keep one of the two",
                                   path));
    }
    const bool reads_start = path.starts_with("data.") && statements.contains("predict.from");
    if (!has_files && !reads_start && (path.starts_with("data.") || path == "truth")) {
      reject_statement(statement,
                       fmt::format("'{}' is for data from a file, but 'data.files' names "
                                   "none",
                                   path));
    }
  }
}

void check_distinct_strategies(const config::Statements& statements) {
  const auto found = statements.find("strategies");
  if (found == statements.end()) return;
  std::set<std::string> seen;
  for (const std::string& name : found->second.values[0]) {
    if (seen.insert(name).second) continue;
    reject_statement(found->second, fmt::format("the strategy '{}' is listed twice; to run it with "
                                                "other options, name one under 'variants'",
                                                name));
  }
}

// A group may name strategies that do not run, so that --strategy can narrow any experiment.
std::vector<StrategyGroup> groups_of(const config::Statements& statements,
                                     const Configuration& common, const Registry& registry) {
  std::vector<std::string> known;
  for (const auto& [name, strategy] : registry.strategies()) known.push_back(name);
  for (const auto& [name, strategy] : common.variants) known.push_back(name);
  std::vector<StrategyGroup> groups;
  for (const std::string& names : common.compare) {
    StrategyGroup group = parse_strategy_group(names, known, statements.at("compare").place);
    std::erase_if(group, [&](const std::string& name) {
      return std::ranges::count(common.strategies, name) == 0;
    });
    if (group.size() > 1) groups.push_back(std::move(group));
  }
  return groups;
}

// One unnamed case where the experiment has none.
std::vector<config::Case> chosen_cases(const config::Description& description) {
  std::vector<std::string> names;
  names.reserve(description.cases.size());
  for (const config::Case& one : description.cases) names.push_back(one.name);
  const std::vector<std::string> only = all_items(description, "only_cases");
  for (const std::string& name : only) {
    if (std::ranges::find(names, name) != names.end()) continue;
    reject_statement(description.common.at("only_cases"),
                     fmt::format("unknown case '{}'; {}", printable(name), suggest(name, names)));
  }
  std::vector<config::Case> cases;
  for (const config::Case& one : description.cases) {
    if (only.empty() || std::ranges::find(only, one.name) != only.end()) cases.push_back(one);
  }
  if (cases.empty()) cases.emplace_back();
  return cases;
}

// Every combination of the swept values; the last path changes fastest.
void add_points(const config::Statements& statements, int case_index,
                std::vector<SweepPoint>& points) {
  std::vector<SweepPoint> combinations = {{case_index}};
  for (const auto& [path, statement] : statements) {
    if (statement.values.size() < 2) continue;
    limits::check(points.size() + combinations.size() * statement.values.size(),
                  limits::kSweepPoints, statement.place, "combinations of swept settings",
                  "sweep fewer values, or split the experiment");
    std::vector<SweepPoint> longer;
    for (const SweepPoint& combination : combinations) {
      for (int pick = 0; pick < statement.values.size(); ++pick) {
        longer.emplace_back(combination).picks[path] = pick;
      }
    }
    combinations = std::move(longer);
  }
  points.insert(points.end(), combinations.begin(), combinations.end());
}

}  // namespace

struct Experiment::State {
  std::filesystem::path file;
  Registry registry;
  config::Description description;
  std::vector<config::Case> cases;  // Each with all the statements that hold in it.
  std::vector<SweepPoint> sweep;
  std::vector<std::string> swept;
  std::vector<std::vector<std::string>> points;
  Configuration common;
  std::vector<StrategyGroup> groups;

  void name_points();
};

void Experiment::State::name_points() {
  std::set<std::string> paths;
  for (const SweepPoint& point : sweep) {
    for (const auto& [path, pick] : point.picks) paths.insert(path);
  }
  const bool has_cases = !description.cases.empty();
  if (has_cases) swept.emplace_back("case");
  swept.insert(swept.end(), paths.begin(), paths.end());

  const std::vector<Setting> table = paths.empty() ? std::vector<Setting>{} : settings(registry);
  for (const SweepPoint& point : sweep) {
    const config::Case& one = cases[point.case_index];
    std::vector<std::string>& values = points.emplace_back();
    if (has_cases) values.push_back(one.name);
    for (const std::string& path : paths) {
      if (const auto stated = one.statements.find(path); stated != one.statements.end()) {
        const int pick = point.picks.contains(path) ? point.picks.at(path) : 0;
        values.push_back(config::joined(stated->second.values[pick], ","));
      } else {
        const auto setting = std::ranges::find(table, path, &Setting::path);
        values.push_back(setting == table.end() ? "" : setting->fallback);
      }
    }
  }
}

Override Override::parse(const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const std::string place = "--set " + printable(assignment);
  if (equals == std::string::npos || equals == 0 || equals + 1 == assignment.size()) {
    throw InputError(place + ": write KEY=VALUE");
  }
  return {assignment.substr(0, equals), {assignment.substr(equals + 1)}, place, true};
}

Experiment::Experiment(const std::filesystem::path& file, const std::vector<Override>& overrides) {
  auto state = std::make_shared<State>();
  state->file = file;
  state->description = config::describe_experiment(file, overrides, state->registry);
  if (!file.empty()) {
    state->description.common.try_emplace("name", config::Statement{{{file.stem().string()}}});
  }
  check_distinct_strategies(state->description.common);
  state->cases = chosen_cases(state->description);
  for (int k = 0; k < state->cases.size(); ++k) {
    config::Case& one = state->cases[k];
    one.statements = state->description.of_case(one);
    check_source_of_data(one.statements);
    add_points(one.statements, k, state->sweep);
  }
  state->name_points();
  state_ = state;
  state->common = at(0);
  state->groups = groups_of(state->description.common, common(), registry());
  limits::check(std::ssize(state->sweep) * common().repeats * std::ssize(common().strategies),
                limits::kRuns, file.empty() ? "the experiment" : file.string(), "runs",
                "use fewer repeats or swept values, or split the experiment");
}

const std::filesystem::path& Experiment::file() const { return state_->file; }
const Registry& Experiment::registry() const { return state_->registry; }
const std::vector<std::string>& Experiment::swept() const { return state_->swept; }
const std::vector<std::vector<std::string>>& Experiment::points() const { return state_->points; }
const std::vector<StrategyGroup>& Experiment::groups() const { return state_->groups; }
const Configuration& Experiment::common() const { return state_->common; }

Configuration Experiment::at(int point) const {
  const SweepPoint& chosen = state_->sweep.at(point);
  return configuration_of(state_->cases[chosen.case_index].statements, chosen.picks, registry());
}

int Experiment::runs() const {
  return points().size() * common().repeats * common().strategies.size();
}

std::string Experiment::resolved_yaml() const {
  return description_yaml(with_defaults(state_->description, registry()), registry());
}

ByName<std::string> Experiment::identity() const {
  return description_identity(with_defaults(state_->description, registry()), registry());
}

}  // namespace opinfer
