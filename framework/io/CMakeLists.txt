find_package(Iconv REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(pugixml REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

opinfer_add_part(io
  PUBLIC opinfer::core
  PRIVATE fmt::fmt Iconv::Iconv nlohmann_json::nlohmann_json pugixml::pugixml
          PkgConfig::Utf8proc)
target_link_libraries(opinfer_io PRIVATE ${CMAKE_DL_LIBS})

# Loaded on first use: see src/formats/decoders.hpp.
find_package(EXPAT REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(Zip REQUIRED IMPORTED_TARGET libzip)
find_path(READSTAT_INCLUDE_DIR readstat.h REQUIRED)
find_library(READSTAT_LIBRARY readstat REQUIRED)
file(GLOB decoder_sources CONFIGURE_DEPENDS decoders/*.cpp)
opinfer_add_module(decoders io ${decoder_sources} src/limits.cpp)
target_include_directories(opinfer_decoders PRIVATE src "${READSTAT_INCLUDE_DIR}")
target_link_libraries(opinfer_decoders PRIVATE
  opinfer::core fmt::fmt EXPAT::EXPAT PkgConfig::Zip ZLIB::ZLIB "${READSTAT_LIBRARY}")
