#pragma once

#include <span>
#include <vector>

#include "opinfer/core/random.hpp"

namespace opinfer {

// One thing that may happen: the next opinion is `opinion`, or normal around it.
struct Possibility {
  double opinion = 0;
  double probability = 1;
  double deviation = 0;

  bool operator==(const Possibility&) const = default;
};

// What a rule says about x_i(t + 1): possibilities whose probabilities sum to 1. A mean is one of
// them, and a mixture several. Over discrete states, those of the same state add up.
class Distribution {
 public:
  void add(double opinion, double probability, double deviation = 0) {
    possibilities_.push_back({opinion, probability, deviation});
  }
  // Scales the probabilities so that they sum to 1.
  void normalise();
  void clear() { possibilities_.clear(); }

  std::span<const Possibility> possibilities() const { return possibilities_; }
  double probability_of(double state) const {
    double sum = 0;
    for (const Possibility& one : possibilities_) sum += one.opinion == state ? one.probability : 0;
    return sum;
  }
  double mean() const;
  double most_likely() const;  // The state; of equals, the first.
  // A certain opinion takes no random number.
  double draw(Random& random) const;

  bool operator==(const Distribution&) const = default;

 private:
  std::vector<Possibility> possibilities_;
};

}  // namespace opinfer
