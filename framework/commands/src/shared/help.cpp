#include "opinfer/commands/help.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace opinfer::cli {
namespace {

std::string help_entry(std::string_view term, std::string_view text, std::size_t indent) {
  if (term.size() + 4 > indent) {
    return fmt::format("  {}\n{:{}}{}\n", term, "", indent, wrapped(text, indent));
  }
  return fmt::format("  {:{}}{}\n", term, indent - 2, wrapped(text, indent));
}

std::string flag_term(const Flag& flag) {
  const bool takes_value = flag.name.starts_with('-') && !flag.value.empty();
  return fmt::format("{}{}{}", flag.name, takes_value ? " " + flag.value : "",
                     flag.repeatable ? "..." : "");
}

std::string heading_of(const Flag& flag) {
  if (!flag.group.empty()) return flag.group;
  return flag.name.starts_with('-') ? "Flags" : "Arguments";
}

std::string usage_line(const Command& command) {
  std::string usage = "Usage: opinfer " + command.name;
  for (const Flag& flag : command.flags) {
    if (flag.required) {
      usage += " " + flag_term(flag);
    } else if (!flag.name.starts_with('-')) {
      usage += fmt::format(" [{}]", flag_term(flag));
    }
  }
  return usage + " [FLAGS]\n";
}

}  // namespace

bool asks_for_help(std::string_view word) { return word == "--help" || word == "-h"; }

std::string wrapped(std::string_view text, std::size_t indent) {
  constexpr std::size_t kWidth = 80;
  std::string lines;
  while (true) {
    std::size_t end = text.find('\n');
    if (std::min(end, text.size()) + indent > kWidth) {
      end = text.rfind(' ', kWidth - indent);
      if (end == std::string_view::npos) end = text.find_first_of(" \n");
    }
    lines += text.substr(0, end);
    if (end == std::string_view::npos) return lines;
    lines.append("\n").append(indent, ' ');
    text.remove_prefix(end + 1);
  }
}

std::string overview_help(std::string_view prefix) {
  std::string help =
      "opinfer learns who influences whom, and by which rule, from opinions over time.\n\n"
      "Usage: opinfer COMMAND [FLAGS]\n\nCommands:\n";
  for (const auto& [name, command] : commands()) {
    if (!command.hidden && name.starts_with(prefix)) help += help_entry(name, command.summary, 17);
  }
  return help +
         "\nExamples:\n"
         "  opinfer simulate --out demo\n"
         "  opinfer learn demo/opinions.csv --truth demo/model.json --out learned\n\n"
         "'opinfer COMMAND --help' describes a command; 'opinfer --version' gives the release.";
}

std::string command_help(const Command& command, const std::vector<Flag>& flags) {
  std::string help = fmt::format("{}.\n\n{}", wrapped(command.summary), usage_line(command));
  if (!command.details.empty()) help += fmt::format("\n{}\n", wrapped(command.details));

  std::vector<std::string> headings;
  for (const Flag& flag : flags) {
    const std::string heading = heading_of(flag);
    if (std::ranges::find(headings, heading) == headings.end()) headings.push_back(heading);
  }
  for (const std::string& heading : headings) {
    help += fmt::format("\n{}:\n", heading);
    for (const Flag& flag : flags) {
      if (heading_of(flag) == heading) help += help_entry(flag_term(flag), flag.help, 28);
    }
  }
  help += "\nExamples:";
  for (const std::string& example : command.examples) help += "\n  " + example;
  return help;
}

}  // namespace opinfer::cli
