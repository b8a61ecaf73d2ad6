#include "opinfer/core/model.hpp"

#include "opinfer/core/error.hpp"

namespace opinfer {

double AgentModel::parameter(std::string_view name) const {
  const auto found = parameters.find(name);
  if (found == parameters.end()) {
    throw InputError("an agent with rule '" + rule + "' lacks the parameter '" + std::string(name) +
                     "'");
  }
  return found->second;
}

}  // namespace opinfer
