#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <new>

#include "opinfer/commands/command.hpp"
#include "opinfer/commands/console.hpp"
#include "opinfer/commands/help.hpp"
#include "opinfer/commands/json_output.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/version.hpp"
#include "parser.hpp"

namespace opinfer::cli {
namespace {

int explain_unknown_command(const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const auto& [name, command] : commands()) {
    if (!command.hidden) names.push_back(name);
  }
  const std::string group = words[0] + " ";
  const bool is_group =
      std::ranges::any_of(names, [&](const std::string& name) { return name.starts_with(group); });
  if (is_group && (words.size() == 1 || asks_for_help(words[1]))) {
    say(overview_help(group));
    return words.size() == 1 ? kExitBadInput : kExitDone;
  }
  if (words[0].starts_with('-')) {
    throw InputError(fmt::format("the command comes before {}; see 'opinfer --help'", words[0]));
  }
  const std::string typed = is_group ? group + words[1] : words[0];
  throw InputError(fmt::format("unknown command '{}'; {}", typed, suggest(typed, names)));
}

// Tells `command` the name of the one that was found.
int dispatch(std::vector<std::string> words, std::string& command) {
  if (!words.empty() && words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (words.empty() || asks_for_help(words[0])) {
    say(overview_help());
    return words.empty() ? kExitBadInput : kExitDone;
  }
  if (words[0] == "--version") {
    say(fmt::format("opinfer {}", version()));
    return kExitDone;
  }
  std::string name;
  for (auto word = words.begin(); word != words.end(); ++word, name += ' ') {
    name += *word;
    const auto found = commands().find(name);
    if (found == commands().end()) continue;
    command = name;
    const auto arguments = parse_arguments(found->second, {word + 1, words.end()});
    return arguments ? run_command(found->second, *arguments) : kExitDone;
  }
  return explain_unknown_command(words);
}

int dispatch_and_explain(const std::vector<std::string>& words, std::string& command) {
  try {
    return dispatch(words, command);
  } catch (const InputError& error) {
    complain(error.what());
    return kExitBadInput;
  } catch (const std::bad_alloc&) {
    complain("out of memory; try fewer agents or steps, or fewer --threads");
  } catch (const std::exception& error) {
    complain(error.what());
  }
  return kExitFailed;
}

// --json is looked for before the flags are parsed, so that bad usage gives a document too.
int answer(const std::vector<std::string>& words) {
  std::string command;
  if (std::count(words.begin(), std::ranges::find(words, "--"), "--json") == 0) {
    return dispatch_and_explain(words, command);
  }
  JsonConsole json;
  const ConsoleScope scope(json);
  const int status = dispatch_and_explain(words, command);
  json.print(command, status);
  return status;
}

}  // namespace
}  // namespace opinfer::cli

int main(int argc, char** argv) {
  using namespace opinfer::cli;
  // A file that outgrows its limit is then a failed write, which is reported like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    const int status = answer({argv + 1, argv + argc});
    if (std::ferror(stdout) == 0) return status;
    complain("cannot write to standard output");
  } catch (const std::exception& error) {
    complain(error.what());
  }
  return kExitFailed;
}
