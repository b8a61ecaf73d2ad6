#include <fmt/format.h>

#include <sstream>

#include "check/checks.hpp"
#include "check/probe.hpp"
#include "opinfer/commands/console.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"

namespace opinfer::cli::check {
namespace {

std::vector<std::filesystem::path> libraries_in(const std::filesystem::path& path) {
  std::vector<std::filesystem::path> libraries = plugin_libraries(path);
  if (libraries.empty()) {
    throw InputError(fmt::format(
        "{}: it holds no .so file; name a built plugin, or the build folder that holds it",
        path.string()));
  }
  return libraries;
}

class Tally {
 public:
  void add(const std::string& check, const Verdict& verdict) {
    const bool passed = verdict.kind == Verdict::Kind::kPassed;
    const char* word = passed ? "ok" : verdict.failed() ? "FAIL" : "skip";
    say(fmt::format("  {:<5} {:<14} {}", word, check, verdict.text));
    passed_ += passed ? 1 : 0;
    failed_ += verdict.failed() ? 1 : 0;
  }

  int conclude() const {
    say(fmt::format("{} passed, {} failed.", counted(passed_, "check"), failed_));
    return failed_ == 0 ? kExitDone : kExitFailed;
  }

 private:
  int passed_ = 0;
  int failed_ = 0;
};

void check_offer(const Prober& prober, const std::string& kind, const std::string& name,
                 Tally& tally) {
  say(fmt::format("{} {}", kind, name));
  const std::vector<Check>& checks = kind == "rule" ? rule_checks() : strategy_checks();
  std::vector<Verdict> verdicts(checks.size(), {Verdict::Kind::kSkipped, "it must run first"});
  const auto run = [&](int index) { verdicts[index] = prober.run(kind, name, checks[index].name); };
  run(0);
  if (!verdicts[0].failed()) {
    parallel_for(static_cast<int>(checks.size()) - 1, [&](int index) { run(index + 1); });
  }
  for (int index = 0; index < checks.size(); ++index)
    tally.add(checks[index].name, verdicts[index]);
}

int check_plugins(const Arguments& arguments) {
  Prober prober(arguments);
  Tally tally;
  std::stringstream offers;
  for (const std::filesystem::path& library : libraries_in(arguments.text("PATH"))) {
    say(library.string());
    Verdict verdict = prober.load(library);
    if (!verdict.failed()) offers << std::exchange(verdict.text, "it is a plugin for this opinfer");
    tally.add("loads", verdict);
  }
  for (std::string kind, name; offers >> kind >> name;) check_offer(prober, kind, name, tally);
  return tally.conclude();
}

std::vector<Flag> check_flags() {
  std::vector<Flag> flags = trial_flags();
  flags.insert(flags.begin(),
               {{.name = "PATH", .help = "A plugin library, or a folder of them", .required = true},
                {"--timeout", "SECONDS", "When to give up on one check (default 60)"}});
  return flags;
}

const bool kCheckAdded = add_command(
    {.name = "plugin check",
     .summary = "Find out what is wrong with a rule or a strategy",
     .details =
         "It asks whether each plugin loads, runs, is deterministic and safe on two threads, "
         "respects required and excluded neighbours, saves and loads, recovers what was "
         "simulated, and can be told from the built-in rules. Each check has a process of its "
         "own, so a crash or a hang is a finding like any other. The exit status is 1 where a "
         "check fails.",
     .flags = check_flags(),
     .examples = {"opinfer plugin check my_rule/build",
                  "opinfer plugin check my_rule/build/my_rule_plugin.so --low 0 --high 1"},
     .run = check_plugins});

}  // namespace
}  // namespace opinfer::cli::check
