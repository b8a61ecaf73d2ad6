#include "folders.hpp"

#include <algorithm>
#include <functional>
#include <vector>

#include "opinfer/experiment/folder.hpp"
#include "opinfer/experiment/results.hpp"
#include "opinfer/io/output.hpp"
#include "opinfer/io/results.hpp"
#include "opinfer/io/stored_study.hpp"

namespace opinfer::python {
namespace {

namespace fs = std::filesystem;

// Holds new files until all are written.
struct Drafts {
  fs::path folder;

  ~Drafts() {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  }
};

// A folder that has such a file is taken to be whole, so it is written last.
bool seals_folder(const std::string& name) {
  return name == "model.json" || name == "study.json" || name == "record.json";
}

}  // namespace

std::string check_results(const fs::path& folder) {
  if (holds_study(folder)) {
    load_study(folder);
    return "study";
  }
  if (holds_suite_results(folder)) {
    load_suite_results(folder);
    return "suite";
  }
  load_results(folder);
  return "model";
}

void restore_tables(const fs::path& model, const fs::path& folder) {
  const Results results = load_results(model);
  save_results(folder, results.stored,
               results.panel.value_or(Panel{.agents = results.stored.estimate.model.names}));
}

void publish(const fs::path& folder, const ByName<std::string>& files, bool force) {
  std::vector<std::string> names;
  for (const auto& [name, content] : files) names.push_back(name);
  std::stable_partition(names.begin(), names.end(), std::not_fn(seals_folder));
  const OutputFolder out(folder);
  // A prediction lies beside its model, and replaces none of it.
  const bool replaces_result = !names.empty() && seals_folder(names.back());
  if (!force && replaces_result) out.refuse_earlier_result(names);
  for (const std::string& name : names) {
    if (force || !exists(folder / name)) continue;
    throw InputError((folder / name).string() + " already exists; replace it with force=True");
  }

  const Drafts drafts{folder / ".opinfer.new"};
  std::vector<fs::path> written;
  for (const auto& [name, content] : files) {
    write_file(written.emplace_back(drafts.folder / name), content, Durability::kNone);
  }
  sync_files(written);
  if (replaces_result) out.clear();
  for (const std::string& name : names) {
    create_directories((folder / name).parent_path());
    rename(drafts.folder / name, folder / name);
  }
}

}  // namespace opinfer::python
