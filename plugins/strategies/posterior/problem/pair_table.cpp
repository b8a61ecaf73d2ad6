#include "problem/pair_table.hpp"

#include <algorithm>

#include "opinfer/core/check.hpp"

namespace opinfer::posterior {

EdgeStatus PairTable::at(int source, int target) const {
  const std::vector<Entry>& row = entries_[target];
  const auto place = std::ranges::lower_bound(row, source, {}, &Entry::source);
  if (place != row.end() && place->source == source) return place->status;
  return is_open_by_default(source, target) ? EdgeStatus::kUnknown : EdgeStatus::kAbsent;
}

PairTable PairTable::as_directed() const {
  PairTable table = *this;
  table.directed_ = true;
  for (int source = 0; source < size(); ++source) {
    for (int target = 0; closed_[source] && target < size(); ++target) {
      if (!closed_[target]) table.store(source, target, at(source, target));
    }
  }
  return table;
}

void PairTable::set(int source, int target, EdgeStatus status) {
  OPINFER_CHECK(source != target);
  store(source, target, status);
  if (!directed_) store(target, source, status);
}

void PairTable::store(int source, int target, EdgeStatus status) {
  std::vector<Entry>& row = entries_[target];
  const auto place = std::ranges::lower_bound(row, source, {}, &Entry::source);
  const bool is_stored = place != row.end() && place->source == source;
  if (status == EdgeStatus::kAbsent && !is_open_by_default(source, target)) {
    if (is_stored) row.erase(place);
  } else if (is_stored) {
    place->status = status;
  } else {
    row.insert(place, {source, status});
  }
}

void PairTable::close(int target, const std::vector<int>& spared) {
  OPINFER_CHECK(std::ranges::is_sorted(spared));
  for (const int source : spared) {
    if (at(source, target) == EdgeStatus::kUnknown) set(source, target, EdgeStatus::kUnknown);
  }
  if (!closed_[target]) ++closed_count_;
  closed_[target] = true;
  std::erase_if(entries_[target], [&](Entry entry) {
    if (is_present(entry.status)) return false;
    if (entry.status == EdgeStatus::kUnknown && std::ranges::binary_search(spared, entry.source))
      return false;
    if (!directed_) store(target, entry.source, EdgeStatus::kAbsent);
    return true;
  });
}

std::vector<int> PairTable::possible_sources(int target) const {
  std::vector<int> sources;
  int next = 0;
  const auto add_open_below = [&](int end) {
    for (; !closed_[target] && next < end; ++next) {
      if (is_open_by_default(next, target)) sources.push_back(next);
    }
    next = end + 1;
  };
  for (const auto [source, status] : entries_[target]) {
    add_open_below(source);
    if (status != EdgeStatus::kAbsent) sources.push_back(source);
  }
  add_open_below(size());
  return sources;
}

int PairTable::possible_count(int target) const {
  return open_count(target) + std::ranges::count_if(entries_[target], is_present, &Entry::status);
}

int PairTable::open_count(int target) const {
  int count = closed_[target] ? 0 : size() - 1 - (directed_ ? 0 : closed_count_);
  for (const auto [source, status] : entries_[target]) {
    count += static_cast<int>(status == EdgeStatus::kUnknown) -
             static_cast<int>(is_open_by_default(source, target));
  }
  return count;
}

int PairTable::most_open() const {
  int most = 0;
  for (int target = 0; target < size(); ++target) most = std::max(most, open_count(target));
  return most;
}

}  // namespace opinfer::posterior
