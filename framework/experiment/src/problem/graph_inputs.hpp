#pragma once

#include <filesystem>
#include <string_view>

#include "opinfer/experiment/problem.hpp"
#include "opinfer/io/graph.hpp"

// The graph files and names in a configuration, joined to a problem's agents. All throw InputError.
namespace opinfer::detail {

// Notes in `problem` what was read, under `role`.
NetworkData read_graph_file(const std::filesystem::path& file, std::string_view role,
                            const Configuration& configuration, Problem& problem);

Knowledge read_knowledge(const Configuration& configuration, Problem& problem);

Truth read_truth(const Configuration& configuration, const Registry& registry, Problem& problem);

}  // namespace opinfer::detail
