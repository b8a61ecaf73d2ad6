#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "opinfer/analysis/forecast.hpp"
#include "opinfer/analysis/long_run.hpp"
#include "opinfer/core/options.hpp"
#include "opinfer/experiment/generator.hpp"
#include "opinfer/io/table.hpp"

namespace opinfer {

// Prior knowledge as users state it: by name.
struct KnownFacts {
  std::vector<std::string> edges;   // Each a CSV row: SOURCE,TARGET or SOURCE,TARGET,SIGN
  std::vector<std::string> absent;  // SOURCE,TARGET
  std::filesystem::path edges_from;
  std::filesystem::path absent_from;
  std::filesystem::path possible_from;
  bool complete = false;      // Whether the known edges are the only ones.
  ByName<std::string> rules;  // By agent.
};

struct GraphFileOptions {
  std::string format = "auto";
  std::string direction = "auto";  // Or "directed" or "undirected".
  std::string encoding;
  std::string relation;
  std::vector<std::string> missing;  // Numbers, which may stand several to an item.
  bool drop_unknown_nodes = false;
};

// What `opinfer predict` is asked. Opinions are in the user's units.
struct PredictOptions {
  std::filesystem::path model;
  std::filesystem::path from;
  std::string trajectory;
  int steps = ForecastOptions().steps;
  double level = ForecastOptions().level;
  int horizon = kDefaultHorizon;
  ByName<std::string> held;              // By agent.
  std::vector<std::string> cut;          // Each a CSV row: A,B
  std::vector<std::string> cut_one_way;  // SOURCE,TARGET
  std::filesystem::path inputs;          // A table of the inputs to come.
  ByName<std::string> held_inputs;       // By input.
  std::string group;                     // Where `model` is a study.
  std::string condition;
};

// For data with groups or conditions.
struct StudyOptions {
  std::optional<bool> pooling;  // Whether groups share priors; they do by default.
  // Whether trajectories of one name are on one question. By default the data decides.
  std::optional<bool> same_questions;
};

// A value for every setting: one point of an experiment's sweep. settings() describes the fields.
struct Configuration {
  std::string name;
  std::string description;
  std::uint64_t seed = 0;
  int repeats = 1;
  std::vector<std::string> only_cases;
  std::vector<std::string> compare;  // Each a CSV row of strategies.

  std::vector<std::filesystem::path> files;  // Without any, the data is generated.
  TableOptions table;
  GeneratorOptions generate;  // Its `graph` may also be the path of a graph file.
  GraphFileOptions graph_files;

  std::vector<std::string> rules;
  ByName<Settings> rule_options;
  std::vector<std::string> strategies;  // Names of strategies or of variants.
  ByName<std::string> variants;         // The strategy behind each further name.
  ByName<Settings> strategy_options;

  KnownFacts known;
  bool directed = false;
  std::filesystem::path truth;
  std::optional<double> time_budget;
  std::optional<bool> held_out;
  bool one_at_a_time = false;

  PredictOptions predict;

  std::vector<std::filesystem::path> plugin_dirs;
  std::filesystem::path out;
  std::string shard;
  int threads = 0;
  bool report = true;
  bool force = false;
  bool quiet = false;

  StudyOptions study;

  ByName<std::string> places;  // For messages, by path: the flag, or the file and line.

  bool undirected = false;  // With neither this nor `directed`, see Knowledge::undirected.
};

}  // namespace opinfer
