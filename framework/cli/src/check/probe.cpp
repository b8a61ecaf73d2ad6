#include "probe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "checks.hpp"
#include "opinfer/core/error.hpp"

namespace opinfer::cli::check {
namespace {

Range opinions_of(const Arguments& arguments) {
  constexpr Range kSane{-1e9, 1e9};
  const Range opinions{arguments.number("--low", -1, kSane), arguments.number("--high", 1, kSane)};
  if (opinions.low >= opinions.high) throw InputError("--high must lie above --low");
  return opinions;
}

std::string offers_of(Registry& registry, const std::filesystem::path& library) {
  registry.load(library);
  const std::filesystem::path origin = canonical(library);
  std::string lines;
  for (const auto& [name, entry] : registry.rules()) {
    if (entry.origin == origin) lines += fmt::format("rule {}\n", name);
  }
  for (const auto& [name, entry] : registry.strategies()) {
    if (entry.origin == origin) lines += fmt::format("strategy {}\n", name);
  }
  return lines;
}

Verdict answer(const Arguments& arguments) {
  try {
    // A broken plugin on this path would be taken for a fault of the one under test.
    unsetenv("OPINFER_PLUGIN_PATH");
    Registry registry = Registry::standard(arguments.plugin_folders());
    if (arguments.has("--load")) return {.text = offers_of(registry, arguments.text("--load"))};

    const bool is_rule = arguments.has("--rule");
    const Subject subject{registry, arguments.text(is_rule ? "--rule" : "--strategy"),
                          opinions_of(arguments), arguments.seed()};
    for (const Check& check : is_rule ? rule_checks() : strategy_checks()) {
      if (check.name != arguments.text("--check")) continue;
      check.run(subject);
      return {.text = check.promise};
    }
    return {Verdict::Kind::kFailed, "there is no such check"};
  } catch (const NotApplicable& reason) {
    return {Verdict::Kind::kSkipped, reason.what()};
  } catch (const std::exception& error) {
    return {Verdict::Kind::kFailed, error.what()};
  }
}

int probe(const Arguments& arguments) {
  begin_as_child();
  send_to_parent(answer(arguments));
  return kExitDone;
}

std::vector<Flag> probe_flags() {
  std::vector<Flag> flags = trial_flags();
  for (const char* name : {"--load", "--rule", "--strategy", "--check"})
    flags.push_back({name, "NAME"});
  return flags;
}

const bool kProbeAdded = add_command({.name = "plugin probe",
                                      .summary = "Run one check for 'opinfer plugin check'",
                                      .flags = probe_flags(),
                                      .run = probe,
                                      .hidden = true});

}  // namespace

std::vector<Flag> trial_flags() {
  return {{"--low", "X", "The lowest opinion that simulated agents start from (default -1)"},
          {"--high", "X", "The highest (default 1)"}};
}

Prober::Prober(const Arguments& arguments)
    : seconds_(arguments.number("--timeout", 60, {0.01, 1e6})) {
  const Range opinions = opinions_of(arguments);
  command_ = {"plugin", "probe", fmt::format("--seed={}", arguments.seed()),
              fmt::format("--low={}", opinions.low), fmt::format("--high={}", opinions.high)};
  for (const std::filesystem::path& folder : arguments.plugin_folders()) {
    command_.push_back("--plugin-dir=" + folder.string());
  }
}

Verdict Prober::load(const std::filesystem::path& library) {
  Verdict verdict = ask({"--load=" + library.string()});
  if (!verdict.failed()) command_.push_back("--plugin-dir=" + library.string());
  return verdict;
}

Verdict Prober::run(const std::string& kind, const std::string& name,
                    const std::string& check) const {
  return ask({fmt::format("--{}={}", kind, name), "--check=" + check});
}

Verdict Prober::ask(const std::vector<std::string>& question) const {
  std::vector<std::string> words = command_;
  words.insert(words.end(), question.begin(), question.end());
  return ask_child(std::move(words), seconds_);
}

}  // namespace opinfer::cli::check
