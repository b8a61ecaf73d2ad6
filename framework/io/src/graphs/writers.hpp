#pragma once

#include <string>
#include <vector>

#include "opinfer/core/network.hpp"

namespace opinfer::io {

// A number for each node or for each edge; NaN for one that has none.
struct Attribute {
  std::string name;
  std::vector<double> values;
};

struct Annotations {
  std::vector<std::string> rules;  // None, or one for each node.
  std::vector<Attribute> nodes;
  std::vector<Attribute> edges;
};

// `directed` adds the column by which an edge list says so.
std::string edge_list_text(const Network& network, const std::vector<Attribute>& attributes,
                           bool directed);
std::string graphml_text(const Network& network, const Annotations& annotations);

}  // namespace opinfer::io
