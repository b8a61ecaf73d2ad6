opinfer_add_part(io PRIVATE fmt::fmt ${CMAKE_DL_LIBS})

# Loaded on first use: see src/decoders.hpp.
find_package(EXPAT REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Zip REQUIRED IMPORTED_TARGET libzip)
find_path(READSTAT_INCLUDE_DIR readstat.h REQUIRED)
find_library(READSTAT_LIBRARY readstat REQUIRED)
file(GLOB decoder_sources CONFIGURE_DEPENDS decoders/*.cpp)
opinfer_add_module(decoders io ${decoder_sources} ../text/src/limits.cpp)
target_include_directories(opinfer_decoders PRIVATE "${READSTAT_INCLUDE_DIR}")
target_link_libraries(opinfer_decoders PRIVATE
  opinfer::core fmt::fmt EXPAT::EXPAT PkgConfig::Zip ZLIB::ZLIB "${READSTAT_LIBRARY}")
