#include "opinfer/plugin/extension.hpp"

#include <utility>

namespace opinfer {
namespace {

thread_local const RegistryExtension* innermost_extension = nullptr;

}  // namespace

RegistryExtension::RegistryExtension(Plugin plugin, std::filesystem::path origin)
    : plugin_(std::move(plugin)),
      origin_(std::move(origin)),
      outer_(std::exchange(innermost_extension, this)) {}

RegistryExtension::~RegistryExtension() { innermost_extension = outer_; }

void RegistryExtension::apply(Registry& registry) {
  for (const RegistryExtension* one = innermost_extension; one != nullptr; one = one->outer_) {
    registry.add(one->plugin_, one->origin_);
  }
}

}  // namespace opinfer
