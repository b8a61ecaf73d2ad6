#include "opinfer/core/knowledge.hpp"

namespace opinfer {

EdgeStatus Knowledge::edge(int source, int target) const {
  if (edges.empty()) return unlisted;  // The usual case, and asked for all pairs.
  auto found = edges.find({source, target});
  if (found == edges.end() && !directed) found = edges.find({target, source});
  return found == edges.end() ? unlisted : found->second;
}

}  // namespace opinfer
