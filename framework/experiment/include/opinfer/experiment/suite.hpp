#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "opinfer/experiment/experiment.hpp"
#include "opinfer/experiment/folder.hpp"
#include "opinfer/experiment/problem.hpp"
#include "opinfer/experiment/results.hpp"

namespace opinfer {

// The seed of an instance and of its learners. Repeat 0 has the experiment's own.
std::uint64_t repeat_seed(std::uint64_t seed, int repeat);

// Does all that can fail before any learning: builds the first problem of every point, and every
// strategy. Returns a line on each file that was read. Throws InputError.
std::vector<std::string> validate(const Experiment& experiment);

// Any thread may call these.
struct SuiteMonitor {
  Monitor each_run;
  std::function<void(const std::string& line)> note = [](const auto&) {};
  std::function<void(int done, int due)> progress = [](int, int) {};
};

struct SuiteProgress {
  int due = 0;    // The runs of this shard.
  int found = 0;  // Those that were already in the folder.
  int made = 0;

  bool complete() const { return found + made == due; }
};

// Makes the runs that the folder lacks, storing each as it ends, and then writes the tables. An
// experiment of one run leaves its model too. Throws InputError where the folder holds the results
// of anything else and `force` is not set, and WriteError where the disk fails.
SuiteProgress run_suite(const Experiment& experiment, const OutputFolder& folder,
                        const SuiteMonitor& monitor = {});

// Joins the shards of one experiment. A folder that holds no results stands for the shards
// directly in it. Throws InputError, naming each shard that is missing, repeated or unfinished.
void merge_shards(const std::vector<std::filesystem::path>& shards, const OutputFolder& folder,
                  bool force = false);

}  // namespace opinfer
