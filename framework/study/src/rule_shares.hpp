#pragma once

#include <string>
#include <vector>

#include "opinfer/core/random.hpp"
#include "opinfer/io/stored_study.hpp"

namespace opinfer::study {

// Sets the shares of study.rules in all conditions and differences. `estimates` has one fit for
// each of study.groups, which used no other group.
void set_rule_shares(StoredStudy& study, const std::vector<const Estimate*>& estimates,
                     const Random& random);

}  // namespace opinfer::study
