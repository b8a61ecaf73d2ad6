#include "job.hpp"

#include <algorithm>
#include <optional>

#include "opinfer/commands/command.hpp"
#include "opinfer/plugin/extension.hpp"

namespace opinfer::python {

std::string Job::add_input(const std::string& name, MemoryFile::Content content) {
  return inputs_.emplace_back(name, std::move(content)).path();
}

int Job::run(const std::string& command, ByName<std::vector<std::string>> flags) {
  std::erase_if(flags, [](const auto& entry) { return entry.second.empty(); });
  takes_results_ = !flags.contains("--out");  // Otherwise Python reads them from that folder.
  const std::list<MemoryFile> inputs = std::move(inputs_);  // A traceback may keep the job long.
  std::optional<RegistryExtension> extension;
  if (!rules_.rules.empty()) extension.emplace(rules_, "Python");
  const cli::ConsoleScope scope(*this);
  return cli::run_command(cli::commands().at(command), cli::Arguments(std::move(flags)));
}

std::pair<std::string, double> Job::progress() const {
  const std::lock_guard lock(progress_mutex_);
  return progress_;
}

void Job::show_progress(std::string_view label, double fraction) {
  const std::lock_guard lock(progress_mutex_);
  progress_ = {std::string(label), fraction};
}

}  // namespace opinfer::python
