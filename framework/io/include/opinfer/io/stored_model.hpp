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

inline constexpr int kModelFormatVersion = 1;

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

  bool operator==(const StoredModel&) const = default;
};

std::string model_json(const StoredModel& stored);
void save_model(const std::filesystem::path& path, const StoredModel& stored);

// Throws InputError on a damaged file, or one of a newer format.
StoredModel parse_model(const Text& text);
StoredModel load_model(const std::filesystem::path& path);

}  // namespace opinfer
