find_package(pugixml REQUIRED)

opinfer_add_tests(report LINK opinfer::report opinfer::experiment opinfer::io pugixml::pugixml
                  NEEDS degroot friedkin_johnsen hegselmann_krause repelling)
# The drawing layer is private to the library, and tested all the same.
target_include_directories(report_tests PRIVATE "${PROJECT_SOURCE_DIR}/framework/report/src")
