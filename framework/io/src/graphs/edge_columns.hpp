#pragma once

#include "graph_table.hpp"

namespace opinfer::io {

// Where the parts of an edge list stand; -1 for one that is absent.
struct EdgeColumns {
  int header = -1;  // A row.
  int source = 0;
  int target = 1;
  int weight = 2;
  int sign = -1;
  int type = -1;
  int relation = -1;
  int width = 0;  // That no row may exceed.
};

// Throws InputError where the first column may hold nodes or the names of rows.
EdgeColumns find_edge_columns(const GraphTable& table, const GraphBuilder& graph);

}  // namespace opinfer::io
