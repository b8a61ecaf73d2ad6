#pragma once

#include <atomic>
#include <list>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "opinfer/commands/console.hpp"
#include "opinfer/io/memory_file.hpp"
#include "opinfer/plugin/plugin.hpp"

namespace opinfer::python {

// One command of the program, with Python in the place of the terminal.
class Job : public cli::Console {
 public:
  // Gives the path that stands for this input until run() ends.
  std::string add_input(const std::string& name, MemoryFile::Content content);
  void add_rule(RuleOffer rule) { rules_.rules.push_back(std::move(rule)); }

  // Returns the exit status. The members below may be called meanwhile, from any thread.
  int run(const std::string& command, ByName<std::vector<std::string>> flags);

  void interrupt() { interrupted_ = true; }
  std::pair<std::string, double> progress() const;

  void write(Line kind, std::string_view text) override { keep(kind, text); }
  bool takes_results() const override { return takes_results_; }
  void show_progress(std::string_view label, double fraction) override;
  void catch_interrupts() override {}  // Signals are Python's.
  bool interrupted() const override { return interrupted_; }

 private:
  std::list<MemoryFile> inputs_;
  Plugin rules_;
  bool takes_results_ = false;
  std::atomic<bool> interrupted_ = false;
  mutable std::mutex progress_mutex_;
  std::pair<std::string, double> progress_;
};

}  // namespace opinfer::python
