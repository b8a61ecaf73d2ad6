find_package(CLI11 REQUIRED)

# The program: its parser, and the commands on plugins, which need a process of their own.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_executable(opinfer_cli ${sources})
target_link_libraries(opinfer_cli PRIVATE opinfer_commands CLI11::CLI11)
set_target_properties(opinfer_cli PROPERTIES
  OUTPUT_NAME opinfer RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
opinfer_set_project_flags(opinfer_cli)
opinfer_optimise_lightly(opinfer_cli)
opinfer_precompile(opinfer_cli <fmt/format.h>)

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
