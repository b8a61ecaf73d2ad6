#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "opinfer/experiment/configuration.hpp"
#include "opinfer/experiment/results.hpp"
#include "opinfer/plugin/registry.hpp"

namespace opinfer {

namespace limits {

inline constexpr std::int64_t kYamlBytes = 1 << 20;
inline constexpr std::int64_t kYamlNesting = 32;
inline constexpr std::int64_t kYamlValues = 200'000;  // With every alias written out.
inline constexpr std::int64_t kCases = 1'000;
inline constexpr std::int64_t kSweepPoints = 10'000;
inline constexpr std::int64_t kRuns = 1'000'000;

}  // namespace limits

// A setting from outside the file, which wins over the file and over its cases.
struct Override {
  // A dotted path, or just its end: an option of a chosen strategy or rule needs no path at all.
  std::string key;
  std::vector<std::string> values;  // One, but for a list.
  std::string place;                // For messages, such as the flag.
  bool is_yaml = false;             // Whether a value in brackets, braces or quotes is YAML.

  // From KEY=VALUE. Throws InputError.
  static Override parse(const std::string& assignment);
};

// A checked experiment: its plugins, and a configuration for each point of its sweep.
class Experiment {
 public:
  // Either may be empty. Throws InputError with file, line and the nearest valid name.
  explicit Experiment(const std::filesystem::path& file,
                      const std::vector<Override>& overrides = {});

  const std::filesystem::path& file() const;
  const Registry& registry() const;

  // The paths of the swept settings, after "case" where there are cases, and their values.
  const std::vector<std::string>& swept() const;
  const std::vector<std::vector<std::string>>& points() const;
  // It names its rules and strategies even where the experiment leaves them to the defaults.
  Configuration at(int point) const;
  // The first point, for the settings that all points share.
  const Configuration& common() const;
  int runs() const;
  // The groups under `compare`, with only the strategies that run.
  const std::vector<StrategyGroup>& groups() const;

  // An experiment file that states every default and has absolute paths.
  std::string resolved_yaml() const;
  // Every setting that results depend on, with checksums in the place of paths.
  ByName<std::string> identity() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace opinfer
