find_package(nlohmann_json 3.11 REQUIRED)

opinfer_add_part(io PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
