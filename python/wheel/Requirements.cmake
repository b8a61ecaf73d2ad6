# pip's users see no setup.sh, so this names all the packages that are missing, at once.
set(missing "")
foreach(need IN ITEMS
    boost/version.hpp=libboost-dev ceres/jet.h=libceres-dev CLI/App.hpp=libcli11-dev
    ClpSimplex.hpp=coinor-libclp-dev Eigen/Core=libeigen3-dev expat.h=libexpat1-dev
    fmt/format.h=libfmt-dev nlohmann/json.hpp=nlohmann-json3-dev oneapi/tbb.h=libtbb-dev
    pugixml.hpp=libpugixml-dev readstat.h=libreadstat-dev utf8proc.h=libutf8proc-dev
    yaml-cpp/yaml.h=libyaml-cpp-dev zip.h=libzip-dev zlib.h=zlib1g-dev
    pkg-config=pkg-config patchelf=patchelf)
  string(REGEX MATCH "(.*)=(.*)" need "${need}")
  set(file "${CMAKE_MATCH_1}")
  set(package "${CMAKE_MATCH_2}")
  unset(found)
  if(file STREQUAL package)
    find_program(found "${file}" NO_CACHE)
  else()
    find_path(found "${file}" PATH_SUFFIXES eigen3 coin coin-or clp/coin NO_CACHE)
  endif()
  if(NOT found)
    string(APPEND missing " ${package}")
  endif()
endforeach()
if(missing)
  message(FATAL_ERROR "opinfer needs system packages that are missing. On Debian or Ubuntu, run:\n"
                      "  apt-get install${missing}\n")
endif()
