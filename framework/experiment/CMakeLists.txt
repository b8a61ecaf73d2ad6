find_package(nlohmann_json 3.11 REQUIRED)
find_package(yaml-cpp REQUIRED)
# The target has a namespace since 0.8.
set(yaml $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)

opinfer_add_part(experiment
  PUBLIC opinfer::analysis opinfer::io opinfer::plugin
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json ${yaml})
