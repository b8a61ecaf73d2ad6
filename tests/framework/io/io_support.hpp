#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <string>
#include <vector>

#include "opinfer/core/error.hpp"
#include "opinfer/core/random.hpp"
#include "opinfer/io/table.hpp"
#include "support/locations.hpp"

namespace opinfer::io_test {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// The message of the InputError that `work` throws.
template <typename Work>
std::string refusal(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

inline PanelData table(const std::string& bytes, const TableOptions& options = {}) {
  return parse_panel({decode_text(bytes, "t.csv", {.encoding = options.encoding})}, options);
}

inline std::string table_refusal(const std::string& bytes, const TableOptions& options = {}) {
  return refusal([&] { table(bytes, options); });
}

// Agents and opinions without the labels of times, as in "a b | 1 2, 3 _ | 4 5".
inline std::string opinions(const Panel& panel) {
  std::string text;
  for (const std::string& agent : panel.agents) text += agent + " ";
  for (const Trajectory& trajectory : panel.trajectories) {
    text += "|";
    for (const State& state : trajectory.states) {
      for (const double x : state) text += is_missing(x) ? " _" : " " + number_text(x);
      text += &state == &trajectory.states.back() ? " " : ",";
    }
  }
  text.pop_back();
  return text;
}

inline std::string opinions(const std::string& bytes, const TableOptions& options = {}) {
  return opinions(table(bytes, options).panel);
}

inline std::vector<std::string> codes(const std::vector<Warning>& warnings) {
  std::vector<std::string> all;
  all.reserve(warnings.size());
  for (const Warning& warning : warnings) all.push_back(warning.code);
  return all;
}

// Different names, made of all that formats give a meaning to.
inline std::vector<std::string> awkward_names(int count, Random& random) {
  static const std::vector<std::string> pieces = {
      "<script>", "=SUM(A1)", "a,\"b\"", "'",   "\"", "\\", "#",   "%", "@x", "-", "+",
      ";",        "&amp;",    "]]>",     "Zoë", "李", "😀",  "x y", "[", "*",  "7", "{"};
  std::vector<std::string> names;
  while (names.size() < count) {
    std::string name;
    for (int k = random.below(3); k >= 0; --k)
      name += pieces[random.below(static_cast<int>(pieces.size()))];
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

inline double any_number(Random& random) {
  return random.normal() * std::pow(10, random.below(40) - 20);
}

// A folder that lasts as long as the object.
struct Scratch {
  Scratch() { std::filesystem::create_directories(path); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { std::filesystem::remove_all(path); }

  std::vector<std::string> files() const {
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(path))
      names.push_back(entry.path().filename());
    std::ranges::sort(names);
    return names;
  }

  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("opinfer-io-test-" + std::to_string(getpid()));
};

}  // namespace opinfer::io_test
