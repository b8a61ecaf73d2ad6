#include <fmt/format.h>

#include "binding.hpp"

namespace opinfer::config {
namespace {

Setting::Type type_of(const OptionValue& value) {
  if (std::holds_alternative<bool>(value)) return Setting::Type::kSwitch;
  if (std::holds_alternative<int>(value)) return Setting::Type::kInteger;
  return std::holds_alternative<double>(value) ? Setting::Type::kNumber : Setting::Type::kText;
}

void bind_options(std::string_view section, const std::string& owner,
                  const std::vector<OptionSpec>& specs, ByName<Settings>& target,
                  std::vector<Binding>& table) {
  for (const OptionSpec& spec : specs) {
    const Store store = [&target, &spec, owner](const std::string& text) {
      parse_option(spec, text);
      target[owner][spec.name] = text;
    };
    table.emplace_back(store, Setting{.path = fmt::format("{}.{}.{}", section, owner, spec.name),
                                      .help = spec.help,
                                      .range = spec.range,
                                      .choices = spec.choices,
                                      .type = type_of(spec.default_value),
                                      .fallback = option_text(spec.default_value)});
  }
}

void bind_population(const RuleInfo& rule, GeneratorOptions& target, std::vector<Binding>& table) {
  const Setting share{.path = "generate.shares." + rule.name,
                      .help =
                          "This rule's relative share of the agents; once any rule has one, "
                          "those without get no agents",
                      .range = {0, 1e9},
                      .type = Setting::Type::kNumber};
  table.emplace_back(Store([&target, &rule, share](const std::string& text) {
                       const OptionSpec spec{share.path, 0.0, {}, share.range};
                       target.shares[rule.name] = std::get<double>(parse_option(spec, text));
                     }),
                     share);
  for (const DrawSpec& draw : rule.draws) {
    const Setting range{.path = fmt::format("generate.ranges.{}.{}", rule.name, draw.name),
                        .help = draw.help,
                        .range = draw.allowed,
                        .type = Setting::Type::kRange,
                        .fallback = range_text(draw.default_range)};
    table.emplace_back(Store([&target, &rule, &draw, range](const std::string& text) {
                         target.ranges[rule.name][draw.name] = parse_range(range, text);
                       }),
                       range);
  }
}

}  // namespace

void bind_plugin_settings(Configuration& target, const Registry& registry,
                          std::vector<Binding>& table) {
  for (const auto& [name, entry] : registry.rules()) {
    const RuleInfo& rule = entry.offer.info;
    if (rule.generative) bind_population(rule, target.generate, table);
    bind_options("rule_options", name, rule.options, target.rule_options, table);
  }
  ByName<std::string> strategies = target.variants;
  for (const auto& [name, entry] : registry.strategies()) strategies[name] = name;
  for (const auto& [name, strategy] : strategies) {
    bind_options("strategy_options", name, registry.strategy_info(strategy).options,
                 target.strategy_options, table);
  }
}

}  // namespace opinfer::config
