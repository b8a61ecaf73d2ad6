#pragma once

#include <map>
#include <string>
#include <vector>

#include "answers.hpp"

namespace opinfer::io {

// Turns the cells of one input or trait into numbers. No and yes are 0 and 1, and other words are
// numbered from 0 in the order of the alphabet.
class Covariate {
 public:
  using List = std::vector<SideColumn> Layout::*;

  // The one at `index` in each source's `list`. Throws InputError.
  Covariate(const std::vector<Source>& sources, List list, int index, const Answers& answers,
            std::vector<Warning>& warnings);

  const std::string& name() const { return name_; }
  // kMissing for a blank. Throws InputError.
  double value(const Source& source, int row, int column, const Answers& answers) const;

 private:
  std::string name_;
  std::map<std::string, double> codes_;  // By folded word.
};

}  // namespace opinfer::io
