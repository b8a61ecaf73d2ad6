#include "matrix.hpp"

#include <algorithm>

namespace opinfer::io {

void add_matrix_entries(std::vector<Link> entries, bool triangular, GraphBuilder& graph) {
  std::erase_if(entries, [&](const Link& link) { return graph.is_missing_code(link); });
  const auto ends = [](const Link& link) { return std::pair(link.source, link.target); };
  std::ranges::sort(entries, {}, ends);
  const auto has_mirror = [&](const Link& link) {
    const std::pair mirror(link.target, link.source);
    const auto found = std::ranges::lower_bound(entries, mirror, {}, ends);
    return found != entries.end() && ends(*found) == mirror;
  };
  const bool directed = !triangular && !std::ranges::all_of(entries, has_mirror);
  if (directed) {
    graph.warn("matrix_direction",
               "the matrix is not symmetric, and each row is taken to influence the columns; "
               "transpose it if its rows are the ones who listen");
  }
  for (Link& entry : entries) {
    entry.directed = directed;
    graph.add(entry);
  }
}

}  // namespace opinfer::io
