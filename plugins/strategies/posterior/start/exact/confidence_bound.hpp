#pragma once

#include <vector>

#include "problem/design_matrix.hpp"

// Under bounded confidence, the prediction changes with the bound only where the bound passes the
// distance of some neighbour in some row. So one sweep over those events, by rising distance,
// visits every prediction that any bound can give.
namespace opinfer::posterior {

struct Crossing {
  double distance;  // In spreads, as is the gap.
  double gap;

  int row;
  int candidate;
};

using Crossings = std::vector<Crossing>;  // By rising distance.

class CrossingTable {
 public:
  CrossingTable(const Problem& problem, const GatedMean& capability, int agent,
                const std::vector<int>& candidates);

  // The events of `links`, given `known`, those of `known_links`; quick where the two differ
  // little.
  void events_of(const Links& links, const Links& known_links, const Crossings& known,
                 Crossings& events) const;
  Crossings events_of(const Links& links) const;

 private:
  std::vector<Crossings> by_candidate_;
};

// The running means of a sweep.
class ConfidenceMeans {
 public:
  void reset(int rows) { sums_.assign(rows, {}); }

  // Lets one more neighbour in, and returns the change that is now predicted for its row.
  double admit(const Crossing& event) {
    Sum& sum = sums_[event.row];
    sum.gaps += event.gap;
    return sum.gaps / ++sum.members;
  }

 private:
  struct Sum {
    double gaps = 0;
    double members = 1;
  };
  std::vector<Sum> sums_;
};

// No bound can fall between events that are closer than this, but for rounding.
inline constexpr double kTiedDistance = 1e-12;

// A bound, in spreads, under which these neighbours leave the least squared error.
double best_bound(const Problem& problem, const GatedMean& capability, int agent,
                  const std::vector<int>& neighbours);

}  // namespace opinfer::posterior
