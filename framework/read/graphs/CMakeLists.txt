find_package(pugixml REQUIRED)

opinfer_add_part(io PRIVATE fmt::fmt pugixml::pugixml)
