#include "start/exact/set_search.hpp"

#include <set>

namespace opinfer::posterior {

SetSearch::SetSearch(const Attempt& attempt, const std::vector<int>& candidates, Score score)
    : score_(std::move(score)) {
  for (int place = 0; place < candidates.size(); ++place) {
    if (attempt.status(candidates[place]) == EdgeStatus::kUnknown) {
      open_.push_back(place);
    } else {
      required_.push_back({place, 1});
    }
  }
}

Links SetSearch::pruned(Links links) const {
  for (const int place : open_) {
    if (!has_link(links, place)) continue;
    Links fewer = with_link(links, place, 0);
    if (score_(fewer, links).exact) links = std::move(fewer);
  }
  return links;
}

std::optional<Links> SetSearch::find(const std::vector<int>& start, int width, int depth) const {
  std::vector<Links> beam{required_};
  for (const int place : start) set_link(beam.front(), place, 1);
  if (score_(beam.front(), beam.front()).exact) return pruned(beam.front());

  for (int level = 0; level < depth && width > 0; ++level) {
    std::set<std::pair<double, Links>> best;
    for (const Links& parent : beam) {
      for (const int place : open_) {
        if (has_link(parent, place)) continue;
        Links links = with_link(parent, place, 1);
        const SetScore score = score_(links, parent);
        if (score.exact) return pruned(std::move(links));
        best.emplace(score.cost, std::move(links));
        if (best.size() > width) best.erase(std::prev(best.end()));
      }
    }
    beam.clear();
    for (const auto& [cost, links] : best) beam.push_back(links);
  }
  return {};
}

}  // namespace opinfer::posterior
