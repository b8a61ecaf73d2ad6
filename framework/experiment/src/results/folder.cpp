#include "opinfer/experiment/folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "files.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/experiment/results.hpp"
#include "opinfer/io/output.hpp"
#include "opinfer/io/results.hpp"
#include "opinfer/io/stored_study.hpp"

namespace opinfer {
namespace {

constexpr const char* kLockFile = ".opinfer.lock";

[[noreturn]] void reject_folder(const std::filesystem::path& path, int error) {
  const std::string cause =
      fmt::format("cannot write to the folder {}: {}", path.string(), std::strerror(error));
  if (error == ENOSPC || error == EDQUOT) throw WriteError(cause);
  throw InputError(cause + "; choose another --out");
}

// The system drops the lock when its process ends, however it ends.
int lock_folder(const std::filesystem::path& path) {
  const std::filesystem::path file = path / kLockFile;
  while (true) {
    const int lock = open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock < 0) reject_folder(path, errno);
    // Some cluster file systems have no locks at all; the work then goes on without one.
    if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      close(lock);
      throw InputError(fmt::format(
          "another opinfer is writing to {}; wait for it, or choose another --out (each shard "
          "needs a folder of its own)",
          path.string()));
    }
    // The last holder may have removed the file between our opening and our locking it.
    struct stat held {};
    if (fstat(lock, &held) != 0 || held.st_nlink > 0) return lock;
    close(lock);
  }
}

// Those of the study in `path`. Of a damaged one, the groups are unknown and stay.
std::vector<std::filesystem::path> group_folders(const std::filesystem::path& path) {
  std::vector<std::filesystem::path> folders;
  if (!holds_study(path)) return folders;
  try {
    for (const GroupResult& group : load_stored_study(path).groups) {
      folders.push_back(group_path(group));
    }
  } catch (const InputError&) {
    return {};
  }
  return folders;
}

std::vector<std::string> result_files_in(const std::filesystem::path& path, bool with_model) {
  std::vector<std::string> files;
  const bool has_model = exists(path / "model.json");
  const bool has_suite = holds_suite_results(path);
  if (has_model && with_model) files = result_files();
  if (holds_study(path)) files.insert(files.end(), study_files().begin(), study_files().end());
  for (const std::filesystem::path& group : group_folders(path)) {
    for (const std::string& file : result_files()) files.push_back(group / file);
    for (const std::string& file : figures_of(path / group / suite::kReportFile)) {
      files.push_back(group / file);
    }
    files.push_back(group / suite::kReportFile);
  }
  if (has_model || has_suite || holds_study(path)) {
    for (std::string& file : figures_of(path / suite::kReportFile))
      files.push_back(std::move(file));
    files.emplace_back(suite::kReportFile);
  }
  if (has_suite) {
    for (std::string& file : suite::suite_files()) files.push_back(std::move(file));
  }
  return files;
}

// An empty folder goes with its last file.
void remove_result(const std::filesystem::path& path, const std::vector<std::string>& files) {
  const std::vector<std::filesystem::path> groups = group_folders(path);
  for (const std::string& file : files) std::filesystem::remove(path / file);
  for (const std::filesystem::path& group : groups) {
    for (const auto& folder : {group / "figures", group, group.parent_path()}) {
      rmdir((path / folder).c_str());
    }
  }
}

}  // namespace

std::vector<std::string> figures_of(const std::filesystem::path& page) {
  std::vector<std::string> figures;
  std::ifstream file(page);
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(kFigureLink)) continue;
    const std::filesystem::path link =
        line.substr(kFigureLink.size(), line.find("\">") - kFigureLink.size());
    if (link.parent_path() == "figures" && link.extension() == ".svg") figures.push_back(link);
  }
  return figures;
}

std::vector<std::string> stored_files(const std::filesystem::path& folder) {
  std::vector<std::string> files = result_files_in(folder, true);
  std::erase_if(files, [&](const std::string& file) { return !exists(folder / file); });
  return files;
}

OutputFolder::OutputFolder(std::filesystem::path path) : path_(std::move(path)) {
  if (path_.empty()) throw InputError("name a folder for the results with --out DIR");
  std::error_code error;
  created_ = std::filesystem::create_directories(path_, error);
  if (error) reject_folder(path_, error.value());
  lock_ = lock_folder(path_);
}

OutputFolder::~OutputFolder() {
  unlink((path_ / kLockFile).c_str());
  close(lock_);
  if (created_) rmdir(path_.c_str());
}

void OutputFolder::refuse_earlier_result(const std::vector<std::string>& files) const {
  std::vector<std::string> all = {"model.json", "study.json", suite::kRecordFile,
                                  suite::kReportFile};
  all.insert(all.end(), files.begin(), files.end());
  for (const std::string& file : all) {
    if (!exists(path_ / file)) continue;
    throw InputError(
        fmt::format("{} already exists; choose another --out, or replace the earlier "
                    "result with --force",
                    (path_ / file).string()));
  }
}

void OutputFolder::protect_inputs(const Configuration& configuration,
                                  const std::vector<std::string>& files) const {
  const KnownFacts& known = configuration.known;
  std::vector<std::filesystem::path> inputs = configuration.files;
  inputs.insert(inputs.end(), {known.edges_from, known.absent_from, known.possible_from,
                               configuration.generate.graph, configuration.table.exposure});
  if (!configuration.truth.empty()) {
    inputs.insert(inputs.end(), {configuration.truth, configuration.truth / "model.json"});
  }
  std::vector<std::string> lost = result_files_in(path_, true);
  lost.insert(lost.end(), files.begin(), files.end());
  for (const std::filesystem::path& input : inputs) {
    for (const std::string& file : lost) {
      std::error_code error;
      if (!equivalent(input, path_ / file, error)) continue;
      throw InputError(
          fmt::format("{} is an input, and the results would replace it; choose "
                      "another --out",
                      input.string()));
    }
  }
}

void OutputFolder::clear() const { remove_result(path_, result_files_in(path_, true)); }

void OutputFolder::clear_for_model() const { remove_result(path_, result_files_in(path_, false)); }

}  // namespace opinfer
