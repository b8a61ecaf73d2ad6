#pragma once

#include "support/mixed_group.hpp"

namespace opinfer::test {

inline const RuleSet& paper_rules() {
  static const RuleSet rules =
      registry_with({"degroot", "friedkin_johnsen", "repelling", "hegselmann_krause"}).candidates();
  return rules;
}

inline const LoadedRule& paper_rule(const std::string& name) {
  return find_rule(paper_rules(), name);
}

}  // namespace opinfer::test
