#include "opinfer/commands/command.hpp"

#include <fmt/format.h>

#include <charconv>

#include "opinfer/commands/console.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/options.hpp"
#include "opinfer/core/parallel.hpp"

namespace opinfer::cli {
namespace {

ByName<Command>& added_commands() {
  static ByName<Command> added;
  return added;
}

template <typename Number>
Number flag_number(const Arguments& arguments, std::string_view flag, Number fallback,
                   Range range) {
  if (!arguments.has(flag)) return fallback;
  const OptionSpec spec{.name = std::string(flag), .default_value = fallback, .range = range};
  return std::get<Number>(parse_option(spec, arguments.text(flag)));
}

}  // namespace

std::vector<std::string> Arguments::texts(std::string_view flag) const {
  const auto found = given_.find(flag);
  return found == given_.end() ? std::vector<std::string>{} : found->second;
}

std::string Arguments::text(std::string_view flag, const std::string& fallback) const {
  const std::vector<std::string> given = texts(flag);
  return given.empty() ? fallback : given.back();
}

int Arguments::integer(std::string_view flag, int fallback, Range range) const {
  return flag_number(*this, flag, fallback, range);
}

double Arguments::number(std::string_view flag, double fallback, Range range) const {
  return flag_number(*this, flag, fallback, range);
}

std::uint64_t Arguments::seed() const {
  const std::string digits = text("--seed", "0");
  const char* const last = digits.data() + digits.size();
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), last, value);
  if (error != std::errc() || end != last) {
    throw InputError(
        fmt::format("--seed is '{}', but must be a whole number from 0 to 2^64 - 1", digits));
  }
  return value;
}

std::vector<std::filesystem::path> Arguments::plugin_folders() const {
  const std::vector<std::string> folders = texts("--plugin-dir");
  return {folders.begin(), folders.end()};
}

bool add_command(Command command) {
  const std::string name = command.name;
  return added_commands().emplace(name, std::move(command)).second;
}

const ByName<Command>& commands() { return added_commands(); }

std::vector<Flag> shared_flags() {
  std::vector<Flag> flags = {
      {"--seed", "N", "Seed of all randomness (default: 0)"},
      {"--threads", "N", "Most threads to use (default: 0, one for each core)"},
      {.name = "--plugin-dir",
       .value = "DIR",
       .help = "Also load the plugins in this folder, like OPINFER_PLUGIN_PATH",
       .repeatable = true},
      {"--quiet", "", "Print no progress and no notes; results, warnings and errors remain"},
      {"--json", "", "Print the result, or the error, as one JSON document"}};
  for (Flag& flag : flags) flag.group = "Shared by all commands";
  return flags;
}

int run_command(const Command& command, const Arguments& arguments) {
  set_quiet(arguments.has("--quiet"));
  int status = kExitDone;
  with_threads(arguments.integer("--threads", 0, {0, kUnlimited}),
               [&] { status = command.run(arguments); });
  return status;
}

}  // namespace opinfer::cli
