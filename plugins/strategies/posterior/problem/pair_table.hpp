#pragma once

#include <vector>

#include "opinfer/core/knowledge.hpp"

namespace opinfer::posterior {

// What is settled about each ordered pair. Unless directed, both directions always agree.
class PairTable {
 public:
  PairTable(int size, bool directed)
      : size_(size), directed_(directed), status_(std::size_t{1} * size * size) {
    for (int i = 0; i < size; ++i) set(i, i, EdgeStatus::kAbsent);
  }

  EdgeStatus at(int source, int target) const { return status_[index(source, target)]; }

  void set(int source, int target, EdgeStatus status) {
    status_[index(source, target)] = status;
    if (!directed_) status_[index(target, source)] = status;
  }

 private:
  std::size_t index(int from, int to) const { return static_cast<std::size_t>(to) * size_ + from; }

  int size_;
  bool directed_;
  std::vector<EdgeStatus> status_;
};

inline EdgeStatus status_of_sign(int sign) {
  return sign > 0 ? EdgeStatus::kPositive : sign < 0 ? EdgeStatus::kNegative : EdgeStatus::kPresent;
}

// 0 where the sign is open.
inline int sign_of_status(EdgeStatus status) {
  return status == EdgeStatus::kPositive ? 1 : status == EdgeStatus::kNegative ? -1 : 0;
}

}  // namespace opinfer::posterior
