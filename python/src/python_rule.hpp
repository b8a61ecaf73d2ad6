#pragma once

#include <nanobind/nanobind.h>

#include "opinfer/plugin/plugin.hpp"

namespace opinfer::python {

// The kit's simulator and learner around an opinfer.Rule. `evaluate` is called from any thread, and
// must outlive every rule that the offer makes. Throws InputError for a senseless declaration.
RuleOffer python_rule(nanobind::handle rule, nanobind::handle evaluate);

}  // namespace opinfer::python
