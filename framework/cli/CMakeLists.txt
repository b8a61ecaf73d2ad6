find_package(CLI11 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_executable(opinfer_cli ${sources})
target_include_directories(opinfer_cli PRIVATE src)
target_link_libraries(opinfer_cli PRIVATE opinfer::experiment opinfer::report CLI11::CLI11 fmt::fmt)
set_target_properties(opinfer_cli PROPERTIES
  OUTPUT_NAME opinfer RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
opinfer_set_project_flags(opinfer_cli)
# The program only hands work to the libraries, and CLI11 is slow to optimise.
target_compile_options(opinfer_cli PRIVATE -O0)

# The plugins' targets do not exist yet, so they are collected once the whole project is read.
function(opinfer_cli_needs_plugins)
  get_property(plugins GLOBAL PROPERTY OPINFER_PLUGINS)
  if(plugins)
    add_dependencies(opinfer_cli ${plugins})
  endif()
endfunction()
cmake_language(DEFER DIRECTORY "${PROJECT_SOURCE_DIR}" CALL opinfer_cli_needs_plugins)
