#include "setting_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "opinfer/commands/console.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/experiment/setting.hpp"

namespace opinfer::cli {
namespace {

const std::vector<Setting>& all_settings() {
  static const std::vector<Setting> table = settings();
  return table;
}

bool is_negation(const Setting& setting) {
  return setting.type == Setting::Type::kSwitch && setting.flag.starts_with("--no-");
}

std::string group_of(const Setting& setting) {
  if (!setting.flag.starts_with('-')) return "";
  if (setting.path.starts_with("data.")) return "Reading tables";
  if (setting.path.starts_with("study.")) return "Studies, with --group or --condition";
  if (setting.path.starts_with("generate.")) return "Generating";
  if (setting.path.starts_with("known.")) return "What you know already";
  return setting.path.starts_with("graph_files.") ? "Reading graph files" : "";
}

Flag flag_of(const Setting& setting) {
  std::string help = setting.help;
  if (is_negation(setting)) help = "Do not " + help.replace(0, 1, 1, std::tolower(help[0]));
  if (setting.type == Setting::Type::kPath && setting.choices.size() > 1) {
    for (const std::string& choice : setting.choices) {
      help.append(&choice == setting.choices.data() ? ": " : ", ").append(choice);
    }
  }
  if (setting.type != Setting::Type::kSwitch && !setting.fallback.empty()) {
    help += fmt::format(" (default: {})", setting.fallback);
  }
  return {.name = setting.flag,
          .value = setting.value_name,
          .help = help,
          .required = !setting.flag.starts_with('-'),
          .repeatable = setting.list || setting.path.ends_with('*'),
          .group = group_of(setting)};
}

void add_overrides(const Setting& setting, const std::vector<std::string>& texts,
                   std::vector<Override>& overrides) {
  const std::string place = setting.flag.starts_with('-') ? setting.flag : "";
  if (setting.type == Setting::Type::kSwitch) {
    overrides.push_back({setting.path, {is_negation(setting) ? "false" : "true"}, place});
    return;
  }
  if (!setting.path.ends_with('*')) return overrides.push_back({setting.path, texts, place});
  const std::string section = setting.path.substr(0, setting.path.size() - 1);
  for (const std::string& text : texts) {
    const std::size_t equals = text.rfind('=');
    if (equals == std::string::npos || equals == 0) {
      throw InputError(fmt::format("{} {}: write {}", place, text, setting.value_name));
    }
    const Override given{section + text.substr(0, equals), {text.substr(equals + 1)}, place};
    const auto earlier = std::ranges::find(overrides, given.key, &Override::key);
    if (earlier != overrides.end() && earlier->values != given.values) {
      throw InputError(fmt::format("{}: '{}' is given both '{}' and '{}'; keep one", place,
                                   printable(text.substr(0, equals)), printable(earlier->values[0]),
                                   printable(given.values[0])));
    }
    overrides.push_back(given);
  }
}

bool offers(const std::vector<Flag>& flags, const Setting& setting) {
  // Two settings may share a flag's name, as long as no command offers both.
  const Flag own = flag_of(setting);
  const auto is_own = [&](const Flag& flag) {
    return flag.name == own.name && flag.group == own.group;
  };
  const std::vector<Flag> shared = shared_flags();
  return std::ranges::any_of(flags, is_own) ||
         std::ranges::count(shared, own.name, &Flag::name) > 0;
}

}  // namespace

std::vector<Flag> setting_flags(const std::vector<std::string_view>& paths) {
  std::vector<Flag> flags;
  for (const std::string_view path : paths) {
    for (const Setting& setting : all_settings()) {
      const bool named =
          path.ends_with('.') ? setting.path.starts_with(path) : setting.path == path;
      if (named && !setting.flag.empty()) flags.push_back(flag_of(setting));
    }
  }
  std::stable_partition(flags.begin(), flags.end(),
                        [](const Flag& flag) { return flag.group.empty(); });
  std::stable_partition(flags.begin(), flags.end(), [](const Flag& flag) { return flag.required; });
  flags.push_back({.name = "--set",
                   .value = "KEY=VALUE",
                   .help = "Any setting of an experiment file, by its dotted path or just its last "
                           "part; an option of the chosen strategy or rules by its name",
                   .repeatable = true});
  return flags;
}

Experiment experiment_of(const Arguments& arguments, const std::vector<Flag>& flags,
                         const std::filesystem::path& file) {
  std::vector<Override> overrides;
  for (const Setting& setting : all_settings()) {
    if (!arguments.has(setting.flag) || !offers(flags, setting)) continue;
    add_overrides(setting, arguments.texts(setting.flag), overrides);
  }
  for (const std::string& text : arguments.texts("--set"))
    overrides.push_back(Override::parse(text));
  Experiment experiment(file, overrides);
  set_quiet(experiment.common().quiet);
  if (std::error_code error; is_regular_file(file, error) && read_text(file).encoding_guessed) {
    warn(
        fmt::format("{} is not Unicode and was read as Windows-1252; if names in it look wrong, "
                    "save it as UTF-8.",
                    file.string()));
  }
  return experiment;
}

}  // namespace opinfer::cli
