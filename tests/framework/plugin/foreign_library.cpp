// A library that is not quite a plugin. The build defines one flaw.

#include "opinfer/plugin/abi.hpp"

extern "C" void nobody_defines_this();

OPINFER_EXPORT const OpinferAbi* opinfer_plugin_abi() {
  static OpinferAbi abi = OPINFER_THIS_ABI;
#if defined(API_VERSION)
  abi.api_version = 999;
#elif defined(ALIGNMENT)
  abi.eigen_alignment = 32;
#elif defined(STRINGS)
  abi.string_size = 8;
#elif defined(UNRESOLVED)
  nobody_defines_this();
#endif
  return &abi;
}

#ifndef NO_ENTRY
OPINFER_EXPORT void opinfer_plugin_register(void* /*plugin*/) {}
#endif
