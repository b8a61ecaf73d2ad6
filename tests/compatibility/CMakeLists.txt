# What was written for release 0.1.0 keeps working. Its folder holds the code and YAML of that
# release's manual, and results that it stored. Never edit them.
set(sources "${CMAKE_CURRENT_SOURCE_DIR}/0.1.0/sources")
foreach(name everyone fading median moderate optimist)
  opinfer_add_plugin(released_${name} "${sources}/${name}.cpp")
  set_target_properties(released_${name} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/plugins")
endforeach()
add_executable(released_learn_group "${sources}/learn_group.cpp")
target_link_libraries(released_learn_group PRIVATE opinfer::opinfer)
foreach(name everyone fading learn_group median moderate optimist)
  target_compile_options(released_${name} PRIVATE -O0)
  opinfer_set_project_flags(released_${name})
endforeach()

find_program(OPINFER_PYTHON python3 HINTS /usr/bin REQUIRED)
add_test(NAME Compatibility.release_0_1_0
         COMMAND "${OPINFER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/release_test.py")
set_property(TEST Compatibility.release_0_1_0 PROPERTY ENVIRONMENT
  "OPINFER=$<TARGET_FILE:opinfer_cli>" "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/outside"
  "RELEASED_BUILD=${CMAKE_CURRENT_BINARY_DIR}")
