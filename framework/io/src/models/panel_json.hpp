#pragma once

#include <string>

#include "opinfer/core/panel.hpp"
#include "opinfer/io/text.hpp"

namespace opinfer::io {

// An exact copy of a panel, which needs none of the judgement that users' tables do.
std::string panel_json(const Panel& panel);
Panel parse_panel_json(const Text& text);

}  // namespace opinfer::io
