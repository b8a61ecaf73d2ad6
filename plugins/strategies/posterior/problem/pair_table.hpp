#pragma once

#include <vector>

#include "opinfer/core/knowledge.hpp"

namespace opinfer::posterior {

// What is settled about each ordered pair. Unless directed, both directions always agree.
//
// Only exceptions are stored. Any other pair is open, until its target is closed; from then on it
// is absent. So memory grows with the edges and the doubts, and not with all pairs.
class PairTable {
 public:
  struct Entry {
    int source;
    EdgeStatus status;
  };

  PairTable(int size, bool directed) : directed_(directed), entries_(size), closed_(size) {}

  bool directed() const { return directed_; }
  // The same table, in which the two directions of a pair may part from now on.
  PairTable as_directed() const;

  EdgeStatus at(int source, int target) const;
  void set(int source, int target, EdgeStatus status);
  // Rules out every open pair into `target` but those from `spared`, which must rise.
  void close(int target, const std::vector<int>& spared);

  // The exceptions, by rising source. Every edge that is known to be present is among them.
  const std::vector<Entry>& entries(int target) const { return entries_[target]; }
  // The agents whose edge into `target` is not ruled out, by rising index.
  std::vector<int> possible_sources(int target) const;
  int possible_count(int target) const;
  int open_count(int target) const;
  int most_open() const;  // Of any target.

 private:
  int size() const { return static_cast<int>(entries_.size()); }
  bool is_open_by_default(int source, int target) const {
    return source != target && !closed_[target] && (directed_ || !closed_[source]);
  }
  void store(int source, int target, EdgeStatus status);

  bool directed_;
  std::vector<std::vector<Entry>> entries_;  // By target.
  std::vector<bool> closed_;
  int closed_count_ = 0;
};

inline EdgeStatus status_of_sign(int sign) {
  return sign > 0 ? EdgeStatus::kPositive : sign < 0 ? EdgeStatus::kNegative : EdgeStatus::kPresent;
}

// 0 where the sign is open.
inline int sign_of_status(EdgeStatus status) {
  return status == EdgeStatus::kPositive ? 1 : status == EdgeStatus::kNegative ? -1 : 0;
}

}  // namespace opinfer::posterior
