#pragma once

#include <gmock/gmock.h>
#include <sys/wait.h>

#include <cstdlib>
#include <string>

#include "support/locations.hpp"
#include "support/scratch_folder.hpp"

namespace opinfer::test {

using testing::HasSubstr;

// Runs the program in a folder of its own, as a user would.
class ProgramFixture : public testing::Test {
 protected:
  // Returns the exit status. `before` is shell text, such as variables to set.
  int opinfer(const std::string& arguments, const std::string& before = "") {
    const std::string line =
        "cd '" + scratch_.path().string() + "' && export OPINFER_PLUGIN_PATH='" +
        in_build("tests/framework/cli/scripted_strategy.so") + "' SOURCE='" + in_source(".") +
        "' && " + before + " '" + in_build("bin/opinfer") + "' " + arguments + " >stdout 2>stderr";
    const int status = std::system(line.c_str());
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }

  // The message of a command that must exit with 2.
  std::string refused(const std::string& arguments) {
    EXPECT_EQ(opinfer(arguments), 2) << arguments;
    return err();
  }

  static std::string signal_at(int call, int signal) {
    return "SCRIPTED_CALL=" + std::to_string(call) + " SCRIPTED_SIGNAL=" + std::to_string(signal);
  }

  std::string out() const { return scratch_.read("stdout"); }
  std::string err() const { return scratch_.read("stderr"); }

  ScratchFolder scratch_;
};

}  // namespace opinfer::test
