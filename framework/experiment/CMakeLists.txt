find_package(nlohmann_json 3.11 REQUIRED)
find_package(yaml-cpp REQUIRED)
set(yaml yaml-cpp)
if(TARGET yaml-cpp::yaml-cpp)  # The target has a namespace since 0.8.
  set(yaml yaml-cpp::yaml-cpp)
endif()

opinfer_add_library(PUBLIC opinfer::analysis opinfer::io opinfer::plugin
                    PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json ${yaml})
opinfer_optimise_lightly(opinfer_experiment)
opinfer_precompile(opinfer_experiment <fmt/format.h> <fmt/ranges.h>)
