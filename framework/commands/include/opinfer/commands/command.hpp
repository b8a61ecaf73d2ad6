#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/model.hpp"
#include "opinfer/core/range.hpp"

// A command is one file in src/ that describes itself and ends in one line:
//
//   const bool kGreetAdded = add_command({
//       .name = "greet",
//       .summary = "Say hello",
//       .flags = {{.name = "NAME", .help = "Whom to greet", .required = true},
//                 {.name = "--times", .value = "N", .help = "How often"}},
//       .examples = {"opinfer greet Ada --times 2"},
//       .run = greet});
namespace opinfer::cli {

inline constexpr int kExitDone = 0;
inline constexpr int kExitFailed = 1;
inline constexpr int kExitBadInput = 2;

struct Flag {
  std::string name;   // "--out", or a word in capitals for a positional argument.
  std::string value;  // What help calls its value. A "--" flag without one is a switch.
  std::string help;
  bool required = false;
  bool repeatable = false;
  std::string group;  // The heading that help lists it under.
};

// What the user typed, by flag name. Every command also takes --seed, --threads, --plugin-dir,
// --quiet and --json, and runs within the limit that --threads sets.
class Arguments {
 public:
  explicit Arguments(ByName<std::vector<std::string>> given) : given_(std::move(given)) {}

  bool has(std::string_view flag) const { return given_.contains(flag); }
  std::vector<std::string> texts(std::string_view flag) const;
  std::string text(std::string_view flag, const std::string& fallback = {}) const;
  // These throw InputError for what is no such number, or lies outside the range.
  int integer(std::string_view flag, int fallback, Range range = {}) const;
  double number(std::string_view flag, double fallback, Range range = {}) const;

  std::uint64_t seed() const;
  // For Registry::standard.
  std::vector<std::filesystem::path> plugin_folders() const;

 private:
  ByName<std::vector<std::string>> given_;
};

struct Command {
  std::string name;     // Two words, as in "plugin new", put it in a group.
  std::string summary;  // One line, without a full stop.
  std::string details;
  std::vector<Flag> flags;
  std::vector<std::string> examples;
  // Returns the exit status. InputError gives kExitBadInput, any other exception kExitFailed.
  std::function<int(const Arguments&)> run;
  bool hidden = false;  // Left out of the help.
};

bool add_command(Command command);
// By name.
const ByName<Command>& commands();

std::vector<Flag> shared_flags();

// Runs it within --threads, and returns its exit status.
int run_command(const Command& command, const Arguments& arguments);

}  // namespace opinfer::cli
