#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace opinfer {

// Something that the user can mend. The message names file, place, cause and remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A loaded plugin broke its contract. The message names the plugin.
class PluginError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The end of a message about an unknown name: "did you mean 'x'?", or the valid names when none
// is close.
std::string suggest(std::string_view unknown, const std::vector<std::string>& valid);

}  // namespace opinfer
