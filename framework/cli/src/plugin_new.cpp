#include <fmt/format.h>

#include <algorithm>

#include "opinfer/commands/command.hpp"
#include "opinfer/commands/console.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/io/output.hpp"
#include "opinfer/plugin/registry.hpp"

namespace opinfer::cli {
namespace {

struct TemplateFile {
  std::string_view folder;  // KIND, or KIND/START; empty for a file that every project gets.
  std::string_view name;
  std::string_view text;
};

// The files in framework/cli/templates.
constexpr TemplateFile kTemplateFiles[] = {
#include "templates.inc"
};

std::string filled_in(std::string_view pattern, const Settings& values) {
  std::string text(pattern);
  for (const auto& [key, value] : values) {
    for (std::size_t at = 0; (at = text.find(key, at)) != std::string::npos; at += value.size()) {
      text.replace(at, key.size(), value);
    }
  }
  return text;
}

void check_plugin_name(const std::string& kind, const std::string& name) {
  constexpr std::size_t kLongest = 64;
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_';
  };
  if (name.empty() || name.size() > kLongest || !std::ranges::all_of(name, plain) ||
      std::isalpha(static_cast<unsigned char>(name[0])) == 0) {
    throw InputError(
        fmt::format("the name '{}' must start with a letter, and have at most {} letters, digits "
                    "and underscores",
                    name, kLongest));
  }
  Registry shipped;
  shipped.load(Registry::shipped_folder());
  if (kind == "rule" ? shipped.rules().contains(name) : shipped.strategies().contains(name)) {
    throw InputError(fmt::format("there is a built-in {} '{}'; choose another name", kind, name));
  }
}

std::string shell_word(const std::filesystem::path& path) {
  const std::string text = path.lexically_normal().string();
  const bool plain = std::ranges::all_of(text, [](unsigned char letter) {
    return std::isalnum(letter) != 0 || std::string_view("_-./").find(letter) != std::string::npos;
  });
  return plain ? text : fmt::format("'{}'", filled_in(text, {{"'", "'\\''"}}));
}

// The folder of the starting point that the user chose.
std::string template_folder(const std::string& kind, const std::string& start) {
  if (start.empty() || (kind == "rule" && start == "equation")) return kind;
  if (kind != "rule") throw InputError("--from is for rules; a strategy has one starting point");
  std::vector<std::string> starts{"equation"};
  for (const TemplateFile& file : kTemplateFiles) {
    if (file.folder.starts_with("rule/") && file.name == "NAME.cpp") {
      starts.emplace_back(file.folder.substr(file.folder.find('/') + 1));
    }
  }
  if (std::ranges::count(starts, start) > 0) return "rule/" + start;
  throw InputError(fmt::format("unknown starting point '{}'; {}", start, suggest(start, starts)));
}

int new_plugin(const Arguments& arguments) {
  const std::string kind = arguments.text("KIND");
  const std::string name = arguments.text("NAME");
  if (kind != "rule" && kind != "strategy") {
    throw InputError(
        fmt::format("unknown kind '{}'; {}", kind, suggest(kind, {"rule", "strategy"})));
  }
  check_plugin_name(kind, name);
  const std::string folder = template_folder(kind, arguments.text("--from"));

  const std::filesystem::path out = arguments.text("--out", name);
  const std::filesystem::path package =
      weakly_canonical(Registry::shipped_folder() / "../../cmake/opinfer");
  const Settings values{{"@KIND@", kind}, {"@NAME@", name}, {"@PACKAGE@", package.string()}};
  std::map<std::filesystem::path, std::string> files;
  for (const TemplateFile& file : kTemplateFiles) {
    if (!file.folder.empty() && file.folder != folder) continue;
    const std::filesystem::path path = out / filled_in(file.name, {{"NAME", name}});
    if (std::error_code error; exists(path, error) && !arguments.has("--force")) {
      throw InputError(fmt::format("{} exists; choose another --out, or overwrite it with --force",
                                   path.string()));
    }
    files[path] = filled_in(file.text, values);
  }
  for (const auto& [path, text] : files) write_file(path, text);

  const std::string build = shell_word(out / "build");
  say(fmt::format("The {} is in {}. Next:", kind, (out / (name + ".cpp")).string()));
  say(fmt::format("  cmake -S {} -B {} && cmake --build {}", shell_word(out), build, build));
  say(fmt::format("  opinfer plugin check {}", build));
  say(fmt::format("  opinfer run {} --plugin-dir {} --out {}", shell_word(out / "example.yaml"),
                  build, shell_word(out / "results")));
  return kExitDone;
}

const bool kNewAdded = add_command(
    {.name = "plugin new",
     .summary = "Write a working project for a rule or a strategy of your own",
     .details = "The folder gets the source, a CMakeLists.txt, an example experiment and a README. "
                "It builds against this installation of opinfer.",
     .flags = {{.name = "KIND", .help = "rule or strategy", .required = true},
               {.name = "NAME", .help = "What experiments will call it", .required = true},
               {"--from", "START",
                "For a rule: equation (default), memory, inputs, topics, states or mixture"},
               {"--out", "DIR", "The project's folder (default NAME)"},
               {"--force", "", "Overwrite the files of an earlier project"}},
     .examples = {"opinfer plugin new rule my_rule --out my_rule",
                  "opinfer plugin new rule my_voter --from states",
                  "opinfer plugin new strategy my_strategy --out my_strategy"},
     .run = new_plugin});

}  // namespace
}  // namespace opinfer::cli
