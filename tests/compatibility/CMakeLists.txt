# What was written for a release, or stored by it, keeps working. See README.md.

# The frozen sources need only compile quickly, since the code that they call is optimised.
function(opinfer_build_quickly target)
  target_compile_options(${target} PRIVATE -O0)
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  opinfer_set_project_flags(${target})
endfunction()

# A loaded rule competes in every run, so the plugins keep the separate folders of their sources.
function(opinfer_add_released_plugins release)
  file(GLOB_RECURSE sources RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS
       ${release}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/learn_group\\.cpp$")
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    cmake_path(GET source PARENT_PATH folder)
    set(target released_${release}_${name})
    opinfer_add_plugin(${target} "${source}")
    opinfer_build_quickly(${target})
    set_target_properties(${target} PROPERTIES
      OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${folder}")
  endforeach()
endfunction()

# The test Compatibility.NAME runs one class of a script.
function(opinfer_add_compatibility_test name python script class)
  add_test(NAME Compatibility.${name}
           COMMAND "${python}" -B "${CMAKE_CURRENT_SOURCE_DIR}/${script}" ${class})
  set_tests_properties(Compatibility.${name} PROPERTIES LABELS compatibility TIMEOUT 900)
  set_property(TEST Compatibility.${name} PROPERTY ENVIRONMENT
    "OPINFER=$<TARGET_FILE:opinfer::cli>" "RELEASED_BUILD=${CMAKE_CURRENT_BINARY_DIR}"
    "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/outside:${PROJECT_BINARY_DIR}/python" ${ARGN})
endfunction()

add_executable(released_learn_group 7fcd6be/sources/learn_group.cpp)
target_link_libraries(released_learn_group PRIVATE opinfer::opinfer)
opinfer_build_quickly(released_learn_group)

add_executable(resave resave.cpp)
target_link_libraries(resave PRIVATE opinfer::io)
opinfer_build_quickly(resave)

find_program(OPINFER_PYTHON python3 HINTS /usr/bin REQUIRED)
foreach(release 7fcd6be ee8ae29)
  opinfer_add_released_plugins(${release})
  opinfer_add_compatibility_test(release_${release} "${OPINFER_PYTHON}" program_test.py
                                 Release_${release})
endforeach()

if(OPINFER_INSTALL)
  opinfer_add_compatibility_test(cmake "${OPINFER_PYTHON}" program_test.py Projects
    "CMAKE=${CMAKE_COMMAND}" "CXX=${CMAKE_CXX_COMPILER}" "OPINFER_BUILD=${PROJECT_BINARY_DIR}"
    "OPINFER_SOURCE=${PROJECT_SOURCE_DIR}")
endif()

if(OPINFER_BUILD_PYTHON)
  # The package asks for the same components, so both get the same interpreter.
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  opinfer_add_compatibility_test(python "${Python_EXECUTABLE}" python_test.py Package
                                 MPLBACKEND=agg)
  set_property(TEST Compatibility.python APPEND PROPERTY LABELS python)
endif()
