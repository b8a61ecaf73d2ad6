#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "opinfer/core/estimate.hpp"
#include "opinfer/core/options.hpp"
#include "opinfer/core/panel.hpp"
#include "opinfer/io/scaling.hpp"
#include "opinfer/io/table.hpp"
#include "opinfer/io/text.hpp"

namespace opinfer {

inline constexpr int kModelFormatVersion = 3;

// What the data recorded beside opinions, and in which units, so that a model stands without it.
struct Variables {
  std::vector<std::string> inputs;  // These four as in Panel.
  std::vector<std::string> traits;
  std::vector<std::string> topics;
  AnswerScale answers;
  // One unit of the model's opinions in the user's values, once those are transformed: the median
  // scale of the trajectories.
  double opinion_unit = 1;
  Scale scale;  // A panel tells only its transform.

  std::string input_name(int input) const;  // Such as "input 2" for one that has no name.
  bool operator==(const Variables&) const = default;
};

Variables variables_of(const Panel& panel);

// The content of model.json: what was learned, and how.
struct StoredModel {
  Estimate estimate;
  std::string strategy;
  Settings strategy_options;
  std::vector<std::string> rules;  // The candidates, in their order.
  ByName<Settings> rule_options;   // By rule.
  std::uint64_t seed = 0;
  std::string opinfer_version;  // Saving fills in this release's where it is empty.
  bool directed = false;
  Scaling scaling = Scaling::kNone;
  std::optional<HeldOutForecast> held_out;
  ByName<double> scores;  // Against a truth; empty where there was none.
  std::optional<ReadSummary> data;
  Variables variables;
  // Whether all links were stated to be mutual. Without this, a model may have one-way edges even
  // where `directed` is false.
  bool undirected = false;

  // Whether parameters and noise are in other units than the user's values.
  bool is_scaled() const { return scaling == Scaling::kRobust || variables.scale != Scale{}; }
  bool operator==(const StoredModel&) const = default;
};

std::string model_json(const StoredModel& stored);
void save_model(const std::filesystem::path& path, const StoredModel& stored);

// Throws InputError on a damaged file, or one of a newer format.
StoredModel parse_model(const Text& text);
StoredModel load_model(const std::filesystem::path& path);

}  // namespace opinfer
