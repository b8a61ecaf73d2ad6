#pragma once

#include <vector>

#include "builder.hpp"

namespace opinfer::io {

// Adds the entries of an adjacency matrix that are not 0, listed row by row. A row is a source. The
// graph is undirected where the matrix is symmetric or only one triangle is filled in.
void add_matrix_entries(std::vector<Link> entries, bool triangular, GraphBuilder& graph);

}  // namespace opinfer::io
