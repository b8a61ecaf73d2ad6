#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "opinfer/commands/command.hpp"
#include "opinfer/commands/console.hpp"
#include "opinfer/commands/help.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/experiment/setting.hpp"
#include "opinfer/io/csv.hpp"

namespace opinfer::cli {
namespace {

std::string allowed_text(Range range, const std::vector<std::string>& choices = {}) {
  std::string text;
  for (const std::string& choice : choices)
    text.append(text.empty() ? "; one of " : ", ") += choice;
  if (!text.empty() || range == Range{}) return text;
  if (range.high == kUnlimited) return fmt::format("; at least {}", range.low);
  if (range.low == -kUnlimited) return fmt::format("; at most {}", range.high);
  return fmt::format("; from {} to {}", range.low, range.high);
}

void say_entry(std::size_t indent, const std::string& head, std::string_view help) {
  say(fmt::format("{:{}}{}", "", indent, wrapped(head, indent + 4)));
  if (!help.empty()) say(fmt::format("{:{}}{}", "", indent + 4, wrapped(help, indent + 4)));
}

void say_options(const std::vector<OptionSpec>& options) {
  for (const OptionSpec& option : options) {
    say_entry(
        4,
        fmt::format("option {} (default {}{})", option.name, option_text(option.default_value),
                    allowed_text(option.range, option.choices)),
        option.help);
  }
}

void say_heading(const std::string& name, std::string_view remark, const std::string& summary,
                 const std::filesystem::path& origin) {
  std::error_code error;
  const bool shipped = equivalent(origin.parent_path(), Registry::shipped_folder(), error);
  say();
  say_entry(0, fmt::format("{}{}{}", name, remark, shipped ? "" : ", from " + origin.string()),
            summary);
}

void say_rule(const Registry::Entry<RuleOffer>& entry) {
  const RuleInfo& rule = entry.offer.info;
  std::string remark = rule.is_discrete() ? " (rule for states" : " (rule";
  remark += rule.default_candidate
                ? (rule.is_discrete() ? ", a default for them)" : ", a default candidate)")
            : rule.generative ? ")"
                              : ", only a predictor)";
  say_heading(rule.name, remark, rule.summary, entry.origin);
  if (rule.opinions == Opinions::kTwoStates) say_entry(4, "needs exactly two states", "");
  if (rule.inputs > 0) say_entry(4, fmt::format("needs {} --input", rule.inputs), "");
  if (rule.traits > 0) say_entry(4, fmt::format("needs {} --trait", rule.traits), "");
  if (rule.topics) say_entry(4, "needs --topic", "");
  for (const ParameterSpec& parameter : rule.parameters) {
    constexpr std::array kShapes{"", " by state", " by topic", " by pair of states",
                                 " by pair of topics"};
    say_entry(4,
              fmt::format("parameter {} (learned{}{}{})", parameter.name,
                          kShapes[static_cast<int>(parameter.shape)],
                          parameter.shared ? ", shared by all" : "", allowed_text(parameter.range)),
              parameter.help);
  }
  for (const DrawSpec& draw : rule.draws) {
    say_entry(
        4,
        fmt::format("range {} (for generated agents, default {}..{}{})", draw.name,
                    draw.default_range.low, draw.default_range.high, allowed_text(draw.allowed)),
        draw.help);
  }
  say_options(rule.options);
}

void say_strategy(const Registry::Entry<StrategyOffer>& entry) {
  const StrategyInfo& strategy = entry.offer.info;
  say_heading(strategy.name, strategy.is_default ? " (strategy, the default)" : " (strategy)",
              strategy.summary, entry.origin);
  say_options(strategy.options);
}

void say_settings(const Registry& registry) {
  for (const Setting& setting : settings(registry)) {
    const std::string flag = setting.flag.empty() ? "" : ", flag " + setting.flag;
    const std::string fallback = setting.fallback.empty() ? "" : ", default " + setting.fallback;
    const bool is_closed = setting.type == Setting::Type::kText;
    say_entry(0,
              fmt::format("{}{}{}{}", setting.path, flag, fallback,
                          allowed_text(setting.range,
                                       is_closed ? setting.choices : std::vector<std::string>{})),
              setting.help);
  }
}

// For a program, whatever was asked for.
void give_lists(const Registry& registry) {
  CsvWriter rules({"name", "default_candidate", "summary", "origin"});
  for (const auto& [name, entry] : registry.rules()) {
    const RuleInfo& rule = entry.offer.info;
    rules.text(name).integer(rule.default_candidate ? 1 : 0).row({rule.summary, entry.origin});
  }
  CsvWriter strategies({"name", "is_default", "summary", "origin"});
  for (const auto& [name, entry] : registry.strategies()) {
    const StrategyInfo& strategy = entry.offer.info;
    strategies.text(name)
        .integer(strategy.is_default ? 1 : 0)
        .row({strategy.summary, entry.origin});
  }
  CsvWriter keys({"name", "flag", "default", "help"});
  for (const Setting& setting : settings(registry)) {
    keys.row({setting.path, setting.flag, setting.fallback, setting.help});
  }
  console().give("rules.csv", rules.str());
  console().give("strategies.csv", strategies.str());
  console().give("settings.csv", keys.str());
}

int list(const Arguments& arguments) {
  const Registry registry = Registry::standard(arguments.plugin_folders());
  const std::string what = arguments.text("WHAT");
  std::vector<std::string> names = {"rules", "strategies", "settings"};
  if (what == "settings") say_settings(registry);
  for (const auto& [name, entry] : registry.rules()) {
    if (what.empty() || what == "rules" || what == name) say_rule(entry);
    names.push_back(name);
  }
  for (const auto& [name, entry] : registry.strategies()) {
    if (what.empty() || what == "strategies" || what == name) say_strategy(entry);
    names.push_back(name);
  }
  if (!what.empty() && std::ranges::count(names, what) == 0) {
    throw InputError(fmt::format("there is no '{}' to list; {}", what, suggest(what, names)));
  }
  if (console().takes_results()) give_lists(registry);
  return kExitDone;
}

const bool kListAdded = add_command(
    {.name = "list",
     .summary = "Show the rules and strategies, with their options and defaults",
     .flags = {{.name = "WHAT",
                .help = "rules, strategies, the name of one, or settings for every key of an "
                        "experiment file"}},
     .examples = {"opinfer list", "opinfer list settings",
                  "opinfer list rules --plugin-dir my_rule/build"},
     .run = list});

}  // namespace
}  // namespace opinfer::cli
