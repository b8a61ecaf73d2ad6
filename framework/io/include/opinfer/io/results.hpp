#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "opinfer/core/panel.hpp"
#include "opinfer/io/stored_model.hpp"

namespace opinfer {

// The folder that learning leaves.
struct Results {
  StoredModel stored;
  std::optional<Panel> panel;  // As the learner saw it; absent beside a lone model.json.
};

// The names of all the files that save_results may write.
const std::vector<std::string>& result_files();

// Writes model.json, agents.csv, edges.csv, network.graphml and panel.json, and, where the estimate
// has them, edge_probabilities.csv and traces.csv. Those of an earlier result are replaced or
// removed. model.json comes last, so a folder that has it is whole.
void save_results(const std::filesystem::path& folder, const StoredModel& stored,
                  const Panel& panel);

// Takes the folder, or a model.json. Throws InputError.
Results load_results(const std::filesystem::path& path);

}  // namespace opinfer
