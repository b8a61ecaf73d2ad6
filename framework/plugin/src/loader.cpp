#include "loader.hpp"

#include <dlfcn.h>
#include <elf.h>
#include <fmt/format.h>
#include <link.h>

#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>
#include <cstring>
#include <fstream>

#include "guard.hpp"

namespace opinfer {
namespace {

[[noreturn]] void refuse(const std::filesystem::path& library, std::string_view cause) {
  throw InputError(fmt::format(
      "plugin {}: {}. Build it with opinfer_add_plugin() against this opinfer, or take it out of "
      "the plugin folder",
      library.string(), cause));
}

// The system's loader dies of SIGBUS on a half-copied library instead of reporting it.
void check_whole(const std::filesystem::path& library) {
  std::ifstream file(library, std::ios::binary);
  if (!file) refuse(library, "it cannot be read");
  ElfW(Ehdr) header{};
  file.read(reinterpret_cast<char*>(&header), sizeof header);
  if (!file || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    refuse(library, "it is not a shared library");
  }
  const auto end_of_sections = header.e_shoff + std::uintmax_t{header.e_shnum} * header.e_shentsize;
  if (std::filesystem::file_size(library) < end_of_sections)
    refuse(library, "the file is cut short");
}

void check_abi(const std::filesystem::path& library, const OpinferAbi& theirs) {
  constexpr OpinferAbi kOurs = OPINFER_THIS_ABI;
  if (theirs.api_version != kOurs.api_version) {
    refuse(library, fmt::format("it was built for API version {}, and this opinfer has version {}",
                                theirs.api_version, kOurs.api_version));
  }
  if (theirs.string_size != kOurs.string_size || theirs.vector_size != kOurs.vector_size) {
    refuse(library, "it was built with another C++ ABI (standard library or its debug mode)");
  }
  if (theirs.eigen_alignment != kOurs.eigen_alignment) {
    refuse(library, fmt::format("its Eigen alignment (EIGEN_MAX_ALIGN_BYTES) is {}, and must be {}",
                                theirs.eigen_alignment, kOurs.eigen_alignment));
  }
}

}  // namespace

Plugin open_plugin(const std::filesystem::path& library) {
  namespace dll = boost::dll;
  check_whole(library);
  dll::shared_library handle;
  try {
    // Never unloaded, even if the author forgot -z nodelete: its objects outlive this handle.
    handle.load(library,
                dll::load_mode::rtld_now | static_cast<dll::load_mode::type>(RTLD_NODELETE));
  } catch (const std::exception& error) {
    refuse(library, fmt::format("it does not load: {}", error.what()));
  }
  if (!handle.has("opinfer_plugin_abi") || !handle.has("opinfer_plugin_register")) {
    refuse(library, "it is not an opinfer plugin, for it has no OPINFER_PLUGIN(...) entry point");
  }
  const OpinferAbi* abi = handle.get<const OpinferAbi*()>("opinfer_plugin_abi")();
  if (abi == nullptr) refuse(library, "it does not say how it was built");
  check_abi(library, *abi);

  Plugin plugin;
  call_plugin("plugin " + library.string(), "its registration",
              [&] { handle.get<void(Plugin&)>("opinfer_plugin_register")(plugin); });
  return plugin;
}

std::filesystem::path library_folder() {
  static const int marker = 0;
  return std::filesystem::absolute(boost::dll::symbol_location(marker)).parent_path();
}

}  // namespace opinfer
