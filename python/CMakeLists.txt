# The module opinfer._engine. pip builds it through pyproject.toml. In a plain build, PYTHONPATH=
# build/python gives a package that uses the libraries of that build.
find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
find_program(OPINFER_PATCHELF patchelf)
if(NOT Python_FOUND OR NOT OPINFER_PATCHELF)
  message(FATAL_ERROR "The Python package needs Python's headers and patchelf. "
                      "On Debian: apt-get install python3-dev patchelf")
endif()
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
nanobind_add_module(opinfer_python NB_SUPPRESS_WARNINGS NOMINSIZE ${sources})
target_link_libraries(opinfer_python PRIVATE opinfer_commands opinfer::kit)
opinfer_set_project_flags(opinfer_python)
opinfer_optimise_lightly(opinfer_python nanobind-static)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)

set(package "${CMAKE_CURRENT_BINARY_DIR}/opinfer")
set_target_properties(opinfer_python PROPERTIES
  OUTPUT_NAME _engine LIBRARY_OUTPUT_DIRECTORY "${package}"
  INSTALL_RPATH "$ORIGIN/lib" BUILD_WITH_INSTALL_RPATH ON)
file(MAKE_DIRECTORY "${package}")
file(GLOB modules CONFIGURE_DEPENDS opinfer/*.py opinfer/*.pyi opinfer/py.typed)
foreach(target IN LISTS modules ITEMS "${PROJECT_BINARY_DIR}/bin" "${PROJECT_BINARY_DIR}/lib")
  cmake_path(GET target FILENAME name)
  file(CREATE_LINK "${target}" "${package}/${name}" SYMBOLIC)
endforeach()

include(wheel/WithoutGpl.cmake)

# Only a wheel gets these by default. The tests ask for the component by name.
set(component COMPONENT python)
if(NOT SKBUILD)
  list(APPEND component EXCLUDE_FROM_ALL)
endif()
file(GLOB_RECURSE nanobind_licence "${nanobind_ROOT}/../../nanobind-*.dist-info/LICENSE")
install(TARGETS opinfer_python LIBRARY DESTINATION . ${component})
install(TARGETS opinfer_lu LIBRARY DESTINATION lib ${component})
install(CODE "execute_process(COMMAND \"${Python_EXECUTABLE}\"
  \"${CMAKE_CURRENT_SOURCE_DIR}/wheel/bundle.py\" \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}\"
  \"${OPINFER_PATCHELF}\" \"${nanobind_licence}\" COMMAND_ERROR_IS_FATAL ANY)" ${component})

if(OPINFER_BUILD_TESTS)
  set(environment "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}" "OPINFER_BUILD=${PROJECT_BINARY_DIR}"
      "OPINFER_FADING_PLUGIN=$<TARGET_FILE:manual_fading>" PYTHONDONTWRITEBYTECODE=1)
  file(GLOB tests CONFIGURE_DEPENDS tests/test_*.py)
  foreach(test IN LISTS tests)
    string(REGEX REPLACE ".*/test_(.*)\\.py" "Python.\\1" name "${test}")
    add_test(NAME ${name} COMMAND "${Python_EXECUTABLE}" -m pytest --quiet "${test}")
    set_tests_properties(${name} PROPERTIES LABELS python TIMEOUT 900 ENVIRONMENT "${environment}")
  endforeach()
endif()
