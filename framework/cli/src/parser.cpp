// The only file that includes CLI11, which is slow to compile.
#include "parser.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include "opinfer/commands/console.hpp"
#include "opinfer/commands/help.hpp"
#include "opinfer/core/error.hpp"

namespace opinfer::cli {
namespace {

CLI::Option* declare(CLI::App& app, const Flag& flag) {
  const bool positional = !flag.name.starts_with('-');
  if (!positional && flag.value.empty()) return app.add_flag(flag.name)->disable_flag_override();
  CLI::Option* option = app.add_option(flag.name)->required(flag.required);
  if (!flag.repeatable) return option;
  // A repeated flag takes one word each time, so that it cannot swallow a positional argument.
  return positional ? option->expected(1, -1)->allow_extra_args() : option->take_all();
}

// CLI11 only lists the words that it cannot place; name the flag that was probably meant.
void reject_unknown_flags(const std::vector<Flag>& flags, const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const Flag& flag : flags) {
    if (flag.name.starts_with('-')) names.push_back(flag.name);
  }
  for (const std::string& word : words) {
    if (word == "--") return;
    const std::string name = word.substr(0, word.find('='));
    if (!name.starts_with("--")) continue;
    const auto flag = std::ranges::find(flags, name, &Flag::name);
    if (flag == flags.end()) {
      throw InputError(fmt::format("unknown flag {}; {}", name, suggest(name, names)));
    }
    const bool value_follows = &word != &words.back() && !(&word + 1)->starts_with("--");
    if (!flag->value.empty() && name == word && !value_follows) {
      throw InputError(fmt::format("{} needs a value: {}", name, flag->value));
    }
  }
}

}  // namespace

std::optional<Arguments> parse_arguments(const Command& command, std::vector<std::string> words) {
  std::vector<Flag> flags = command.flags;
  for (const Flag& flag : shared_flags()) flags.push_back(flag);
  if (std::ranges::any_of(words, asks_for_help)) {
    say(command_help(command, flags));
    return std::nullopt;
  }
  reject_unknown_flags(flags, words);

  CLI::App app;
  ByName<CLI::Option*> options;
  for (const Flag& flag : flags) options[flag.name] = declare(app, flag);
  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see 'opinfer " + command.name + " --help'");
  }

  ByName<std::vector<std::string>> given;
  for (const Flag& flag : flags) {
    const std::vector<std::string>& values = options[flag.name]->results();
    if (values.size() > 1 && !flag.repeatable && !flag.value.empty()) {
      throw InputError(flag.name + " is given more than once; keep one");
    }
    if (!values.empty()) given[flag.name] = values;
  }
  return Arguments(std::move(given));
}

}  // namespace opinfer::cli
