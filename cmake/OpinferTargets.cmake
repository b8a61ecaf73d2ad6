# How this project's own libraries, plugins and programs are built. The build tree has the layout
# of an installation, so the program finds its plugins the same way in both.

set(CMAKE_CXX_EXTENSIONS OFF)

if(OPINFER_FAST_LINKER)
  include(CheckLinkerFlag)
  foreach(linker mold lld gold)
    check_linker_flag(CXX -fuse-ld=${linker} OPINFER_HAS_${linker})
    if(OPINFER_HAS_${linker})
      add_link_options(-fuse-ld=${linker})
      break()
    endif()
  endforeach()
endif()

# __FILE__ then holds no path of the checkout, so that ccache serves every checkout alike.
add_compile_options("-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=")

function(opinfer_add_subdirectories folder)
  file(GLOB lists CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*/CMakeLists.txt")
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH directory)
    add_subdirectory("${directory}")
  endforeach()
endfunction()

function(opinfer_set_project_flags target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-sign-compare
    -Wno-missing-field-initializers $<$<BOOL:${OPINFER_WARNINGS_AS_ERRORS}>:-Werror>)
  # Start-up is much of a short run. These spare the loader mappings and symbol look-ups.
  if(NOT OPINFER_FAST_LINKER)
    target_link_options(${target} PRIVATE LINKER:-z,noseparate-code,-O1)
  endif()
  target_link_options(${target} PRIVATE LINKER:--as-needed)
  if(OPINFER_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=undefined)
    target_compile_options(${target} PRIVATE ${sanitizers})
    target_link_options(${target} PRIVATE ${sanitizers})
  endif()
endfunction()

# For code that mostly hands work on. It then compiles in little more than half the time.
function(opinfer_optimise_lightly)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
  endforeach()
endfunction()

# opinfer_precompile(TARGET [HEADER...])
#
# Precompiles the standard headers and the given ones. A unity build reads them only once anyway.
function(opinfer_precompile target)
  if(NOT OPINFER_UNITY_BUILD)
    target_precompile_headers(${target} PRIVATE <algorithm> <cmath> <filesystem> <functional> <map>
      <memory> <numeric> <optional> <random> <ranges> <span> <string> <vector> ${ARGN})
  endif()
endfunction()

# opinfer_add_library([PUBLIC LIBRARY...] [PRIVATE LIBRARY...])
#
# The current folder NAME becomes the library opinfer::NAME. Its include/opinfer/NAME is public, and
# its src/ is seen by no other library.
function(opinfer_add_library)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "" "PUBLIC;PRIVATE")
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  set(target opinfer_${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
  add_library(${target} SHARED ${sources})
  add_library(opinfer::${name} ALIAS ${target})
  target_link_libraries(${target} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  target_include_directories(${target} PRIVATE src
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # One alignment for every instruction set, so that -march=native code can free our matrices.
  target_compile_definitions(${target} PUBLIC EIGEN_MAX_ALIGN_BYTES=64)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions
    "LINKER:--version-script=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map")
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name} VISIBILITY_INLINES_HIDDEN ON
    LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
  opinfer_set_project_flags(${target})
  set_property(GLOBAL APPEND PROPERTY OPINFER_PARTS ${target})
  set_property(GLOBAL APPEND PROPERTY OPINFER_HEADERS "${CMAKE_CURRENT_SOURCE_DIR}/include/")
endfunction()

# libopinfer_NAME.so, which the library `owner` loads at first use since its libraries are slow to load.
function(opinfer_add_module name owner)
  set(target opinfer_${name})
  add_library(${target} MODULE ${ARGN})
  target_include_directories(${target} PRIVATE $<TARGET_PROPERTY:opinfer_${owner},INCLUDE_DIRECTORIES>)
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_link_options(${target} PRIVATE
    "LINKER:--version-script=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map")
  set_target_properties(${target} PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
  opinfer_set_project_flags(${target})
  add_dependencies(opinfer_${owner} ${target})
  set_property(GLOBAL APPEND PROPERTY OPINFER_MODULES ${target})
endfunction()

# A plugin that ships with opinfer, named after its folder and made of every source in it.
function(opinfer_add_shipped_plugin)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  opinfer_add_plugin(${name} ${sources} BARE ${ARGN})
  target_include_directories(${name} PRIVATE .)
  set_target_properties(${name} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/opinfer/plugins")
  opinfer_set_project_flags(${name})
  set_property(GLOBAL APPEND PROPERTY OPINFER_PLUGINS ${name})
endfunction()
