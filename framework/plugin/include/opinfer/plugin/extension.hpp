#pragma once

#include <filesystem>

#include "opinfer/plugin/registry.hpp"

namespace opinfer {

// While it lives, Registry::standard() on its thread also offers this plugin. That is how rules of
// the calling program, such as Python's, reach the registry that an Experiment makes for itself.
class RegistryExtension {
 public:
  RegistryExtension(Plugin plugin, std::filesystem::path origin);
  RegistryExtension(const RegistryExtension&) = delete;
  RegistryExtension& operator=(const RegistryExtension&) = delete;
  ~RegistryExtension();

  // Adds all that live on this thread.
  static void apply(Registry& registry);

 private:
  Plugin plugin_;
  std::filesystem::path origin_;
  const RegistryExtension* outer_;
};

}  // namespace opinfer
