#pragma once

#include <cstdint>
#include <string>
#include <vector>

// Rises whenever a struct or class that crosses into plugins changes its layout. A plugin's source
// keeps compiling; its library has to be rebuilt.
#define OPINFER_API_VERSION 3

// How a library was built. It is plain C, so the host can read it before any C++ crosses.
struct OpinferAbi {
  std::int32_t api_version;  // Always first.
  std::int32_t eigen_alignment;
  // These sizes tell standard libraries, their two string ABIs and their debug modes apart.
  std::int32_t string_size;
  std::int32_t vector_size;
};

#ifdef EIGEN_MAX_ALIGN_BYTES
#define OPINFER_EIGEN_ALIGNMENT EIGEN_MAX_ALIGN_BYTES
#else
#define OPINFER_EIGEN_ALIGNMENT 0
#endif

#define OPINFER_THIS_ABI \
  { OPINFER_API_VERSION, OPINFER_EIGEN_ALIGNMENT, sizeof(std::string), sizeof(std::vector<int>) }

#define OPINFER_EXPORT extern "C" __attribute__((visibility("default")))
