find_package(nlohmann_json 3.11 REQUIRED)

# The commands that both the program and the Python package run. Each links them in whole, since a
# command registers itself. The headers are not installed, and not promised.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(opinfer_commands OBJECT ${sources})
target_include_directories(opinfer_commands PUBLIC include PRIVATE src)
target_link_libraries(opinfer_commands
  PUBLIC opinfer::experiment opinfer::report opinfer::study fmt::fmt
  PRIVATE nlohmann_json::nlohmann_json)
set_target_properties(opinfer_commands PROPERTIES POSITION_INDEPENDENT_CODE ON)
opinfer_set_project_flags(opinfer_commands)
opinfer_optimise_lightly(opinfer_commands)
opinfer_precompile(opinfer_commands <fmt/format.h>)
