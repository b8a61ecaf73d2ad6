find_package(CLI11 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)

# The commands that the Python package runs too. The rest needs a process of its own.
file(GLOB_RECURSE commands CONFIGURE_DEPENDS src/*.cpp)
set(sources ${commands})
set(program_only "/src/(check/[^/]*|commands/plugin_[^/]*|main.cpp|parser.cpp)$")
list(FILTER commands EXCLUDE REGEX "${program_only}")
list(FILTER sources INCLUDE REGEX "${program_only}")

add_library(opinfer_commands OBJECT ${commands})
target_include_directories(opinfer_commands PUBLIC src)
target_link_libraries(opinfer_commands
  PUBLIC opinfer::experiment opinfer::report opinfer::study fmt::fmt
  PRIVATE nlohmann_json::nlohmann_json)
set_target_properties(opinfer_commands PROPERTIES
  POSITION_INDEPENDENT_CODE ON)
opinfer_set_project_flags(opinfer_commands)

add_executable(opinfer_cli ${sources})
target_link_libraries(opinfer_cli PRIVATE opinfer_commands CLI11::CLI11)
set_target_properties(opinfer_cli PROPERTIES
  OUTPUT_NAME opinfer RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
opinfer_set_project_flags(opinfer_cli)

# The projects of `opinfer plugin new` are compiled in, as {kind, file name, text}.
file(GLOB_RECURSE templates RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/templates" CONFIGURE_DEPENDS
     templates/*.in)
set(entries "")
foreach(template IN LISTS templates)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS templates/${template})
  file(READ templates/${template} text)
  cmake_path(GET template PARENT_PATH kind)
  cmake_path(GET template STEM LAST_ONLY name)
  string(APPEND entries "{\"${kind}\", \"${name}\", R\"template(${text})template\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/templates.inc CONTENT "@entries@" @ONLY)
target_include_directories(opinfer_cli PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")

# The plugins' targets do not exist yet, so they are collected once the whole project is read.
function(opinfer_cli_needs_plugins)
  get_property(plugins GLOBAL PROPERTY OPINFER_PLUGINS)
  if(plugins)
    add_dependencies(opinfer_cli ${plugins})
  endif()
endfunction()
cmake_language(DEFER DIRECTORY "${PROJECT_SOURCE_DIR}" CALL opinfer_cli_needs_plugins)
