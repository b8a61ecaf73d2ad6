#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "child.hpp"
#include "opinfer/commands/command.hpp"

namespace opinfer::cli::check {

// The flags that `plugin check` passes on to its children.
std::vector<Flag> trial_flags();

// Puts questions to child processes, each of which loads the plugins anew.
class Prober {
 public:
  // Throws InputError on a bad flag.
  explicit Prober(const Arguments& arguments);

  // Where it passes, the text has a line "rule NAME" or "strategy NAME" for each thing on offer,
  // and the library is loaded beside all that are probed later.
  Verdict load(const std::filesystem::path& library);
  Verdict run(const std::string& kind, const std::string& name, const std::string& check) const;

 private:
  Verdict ask(const std::vector<std::string>& question) const;

  double seconds_;
  std::vector<std::string> command_;
};

}  // namespace opinfer::cli::check
