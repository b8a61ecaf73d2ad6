find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(Zip REQUIRED IMPORTED_TARGET libzip)
find_path(READSTAT_INCLUDE_DIR readstat.h REQUIRED)
find_library(READSTAT_LIBRARY readstat REQUIRED)

opinfer_add_library(PUBLIC opinfer::core
                    PRIVATE fmt::fmt Iconv::Iconv nlohmann_json::nlohmann_json PkgConfig::Utf8proc
                            pugixml::pugixml ${CMAKE_DL_LIBS})

# Loaded on first use: see src/formats/decoders.hpp.
file(GLOB decoder_sources CONFIGURE_DEPENDS decoders/*.cpp)
opinfer_add_module(decoders io ${decoder_sources} src/text/limits.cpp)
target_include_directories(opinfer_decoders PRIVATE "${READSTAT_INCLUDE_DIR}")
target_link_libraries(opinfer_decoders PRIVATE
  opinfer::core fmt::fmt EXPAT::EXPAT PkgConfig::Zip ZLIB::ZLIB "${READSTAT_LIBRARY}")
opinfer_optimise_lightly(opinfer_io)
opinfer_precompile(opinfer_io <fmt/format.h> <fmt/ranges.h>)
