#include <gmock/gmock.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

#include "opinfer/plugin/registry.hpp"
#include "support/locations.hpp"

namespace opinfer {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

struct Outcome {
  int status = 0;
  std::string text;  // Standard output and error.
};

Outcome opinfer_plugin(const std::vector<std::string>& words) {
  std::ostringstream command;
  command << "'" << test::in_build("bin/opinfer") << "' plugin";
  for (const std::string& word : words) command << " '" << word << "'";
  command << " 2>&1";
  Outcome outcome;
  FILE* pipe = popen(command.str().c_str(), "r");
  for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;)
    outcome.text += static_cast<char>(letter);
  const int status = pclose(pipe);
  outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  return outcome;
}

// The lines that report a failure, by the heading that they stand under.
std::map<std::string, std::string> failures_in(const std::string& report) {
  std::map<std::string, std::string> failures;
  std::istringstream lines(report);
  std::string heading;
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with(' ')) heading = line;
    if (line.starts_with("  FAIL")) failures[heading] += line;
  }
  return failures;
}

class InScratchFolder : public testing::Test {
 protected:
  InScratchFolder() { fs::create_directories(folder); }
  ~InScratchFolder() override { fs::remove_all(folder); }

  const fs::path folder =
      fs::temp_directory_path() / ("opinfer-plugin-" + std::to_string(getpid()));
  const fs::path built = test::in_build("tests/framework/plugin_commands");
};

using PluginCheck = InScratchFolder;
using PluginNew = InScratchFolder;

TEST_F(PluginCheck, PassesEveryShippedPlugin) {
  const Outcome outcome = opinfer_plugin({"check", Registry::shipped_folder(), "--timeout", "300"});
  EXPECT_EQ(outcome.status, 0) << outcome.text;
  const Registry registry = Registry::standard();
  for (const auto& [name, entry] : registry.rules()) {
    EXPECT_THAT(outcome.text, HasSubstr("\nrule " + name + "\n  ok"));
  }
  for (const auto& [name, entry] : registry.strategies()) {
    EXPECT_THAT(outcome.text, HasSubstr("\nstrategy " + name + "\n  ok"));
  }
}

TEST_F(PluginCheck, FindsEachFlaw) {
  const std::map<std::string, std::string> expected{
      {"rule aborts", "runs +it crashed: Aborted; it last printed: my last words"},
      {"rule exits", "runs +it ended the program, with status 0"},
      {"rule throws", "runs .*fit threw: no luck"},
      {"rule reads_absent", "runs .*step returned NaN"},
      {"rule unseeded", "deterministic +draw gave another result"},
      {"rule races", "^  FAIL  threads +draw gave another result"},
      {"rule uses_excluded", "neighbours +a sparse fit used a neighbour in FitRequest::excluded"},
      {"rule drops_required", "neighbours +a sparse fit left out"},
      {"rule hides_state", "saves +a loaded model steps otherwise"},
      {"rule misfits", "recovers .*reproduces only 0 of 8"},
      {"rule unidentified", "recovers +fits are exact but miss idle"},
      {"rule copies", "distinct +'degroot' reproduces"},
      {"rule copies_as_simpler", "distinct +'degroot' reproduces"},
      {"rule hides_its_depth", "depth +it looks further back"},
      {"rule overconfident", "runs .*sum to 1.2"},
      {"rule deaf", "recovers .*finds 0 of"},
      {"strategy loses_an_agent", "runs .*a model of 7 agents"},
      {"strategy unseeded", "deterministic"},
      {"strategy races", "^  FAIL  threads +two calls at once"},
      {"strategy ignores_knowledge", "neighbours"},
      {"strategy unsavable", "saves"},
      {"strategy learns_nothing", "recovers"}};
  const Outcome outcome = opinfer_plugin({"check", built / "flawed.so"});
  EXPECT_EQ(outcome.status, 1);
  std::map<std::string, std::string> failures = failures_in(outcome.text);
  // Which leaves none for the rule that only prints.
  EXPECT_EQ(failures.size(), expected.size()) << outcome.text;
  for (const auto& [subject, pattern] : expected) {
    EXPECT_THAT(failures[subject], testing::ContainsRegex(pattern)) << subject;
  }
}

TEST_F(PluginCheck, GoesOnAfterLibrariesThatDoNotLoad) {
  fs::copy(built / "crash_on_load.so", folder / "a.so");
  std::ofstream(folder / "b.so") << "text";
  fs::copy(Registry::shipped_folder() / "degroot.so", folder / "c.so");
  const Outcome outcome = opinfer_plugin({"check", folder});
  EXPECT_EQ(outcome.status, 1);
  std::map<std::string, std::string> failures = failures_in(outcome.text);
  EXPECT_THAT(failures[folder / "a.so"], HasSubstr("it crashed"));
  EXPECT_THAT(failures[folder / "b.so"], HasSubstr("not a shared library"));
  EXPECT_THAT(failures[folder / "c.so"], HasSubstr("already offered"));
}

TEST_F(PluginCheck, EndsAHang) {
  const Outcome outcome = opinfer_plugin({"check", built / "hang_on_load.so", "--timeout", "0.3"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.text, HasSubstr("it hangs"));
}

TEST_F(PluginCheck, RefusesWhatLeavesNothingToCheck) {
  EXPECT_EQ(opinfer_plugin({"check", folder}).status, 2);
  EXPECT_EQ(opinfer_plugin({"check", folder / "absent"}).status, 2);
  EXPECT_EQ(opinfer_plugin({"check", built, "--low", "1"}).status, 2);
}

TEST_F(PluginNew, KeepsAnAuthorsWorkUnlessForced) {
  std::ofstream(folder / "mine.cpp") << "work";
  EXPECT_EQ(opinfer_plugin({"new", "rule", "mine", "--out", folder}).status, 2);
  EXPECT_EQ(fs::file_size(folder / "mine.cpp"), 4);
  EXPECT_FALSE(exists(folder / "CMakeLists.txt"));

  EXPECT_EQ(opinfer_plugin({"new", "rule", "mine", "--out", folder, "--force"}).status, 0);
  for (const char* name : {"mine.cpp", "CMakeLists.txt", "example.yaml", "README.md"}) {
    std::stringstream text;
    text << std::ifstream(folder / name).rdbuf();
    EXPECT_THAT(text.str(), HasSubstr("mine")) << name;
    EXPECT_THAT(text.str(), testing::Not(testing::ContainsRegex("@[A-Z]+@"))) << name;
  }
}

TEST_F(PluginNew, RefusesBadKindsAndNames) {
  EXPECT_THAT(opinfer_plugin({"new", "rul", "mine", "--out", folder}).text, HasSubstr("'rule'"));
  EXPECT_THAT(opinfer_plugin({"new", "rule", "mine", "--from", "state", "--out", folder}).text,
              HasSubstr("'states'"));
  EXPECT_EQ(opinfer_plugin({"new", "strategy", "mine", "--from", "states", "--out", folder}).status,
            2);
  for (const char* name : {"", "1st", "my-rule", "../up", "degroot"}) {
    EXPECT_EQ(opinfer_plugin({"new", "rule", name, "--out", folder}).status, 2) << name;
  }
  EXPECT_TRUE(fs::is_empty(folder));
}

}  // namespace
}  // namespace opinfer
