find_package(nlohmann_json 3.11 REQUIRED)
find_package(yaml-cpp REQUIRED)

opinfer_add_part(experiment
  PUBLIC opinfer::analysis opinfer::io opinfer::plugin
  PRIVATE Boost::headers fmt::fmt nlohmann_json::nlohmann_json yaml-cpp)
