#include "decoders.hpp"

#include <dlfcn.h>

#include <filesystem>
#include <stdexcept>

namespace opinfer::io {
namespace {

// Found at start-up, since the path may be relative to a working folder that later changes.
const std::filesystem::path kDecodersModule = [] {
  Dl_info library{};
  dladdr(&kDecodersModule, &library);
  return std::filesystem::absolute(library.dli_fname).replace_filename("libopinfer_decoders.so");
}();

const Decoders* load_decoders() {
  void* module = dlopen(kDecodersModule.c_str(), RTLD_NOW);
  const void* table = module != nullptr ? dlsym(module, "opinfer_decoders") : nullptr;
  if (table == nullptr)
    throw std::runtime_error(std::string(dlerror()) + "; install opinfer again");
  return static_cast<const Decoders*>(table);
}

}  // namespace

const Decoders& decoders() {
  static const Decoders* const loaded = load_decoders();
  return *loaded;
}

}  // namespace opinfer::io
