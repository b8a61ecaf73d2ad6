# Writes each code block of a page that opens with "```LANGUAGE FILE" to manual/FILE.
set(manual "${CMAKE_CURRENT_BINARY_DIR}/manual")
function(opinfer_cut_examples page)
  set(path "${PROJECT_SOURCE_DIR}/docs/${page}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  file(READ "${path}" text)
  if(text MATCHES "```cpp\n")
    message(FATAL_ERROR "${page}: give each C++ block a file name, so that it is compiled")
  endif()
  string(REGEX MATCHALL "```[a-z]+ [a-z_.]+\n" fences "${text}")
  set(names "")
  foreach(fence IN LISTS fences)
    string(REGEX MATCH "```[a-z]+ ([a-z_.]+)\n" fence "${fence}")
    list(APPEND names "${manual}/${CMAKE_MATCH_1}")
    string(REGEX MATCH "${fence}([^`]*)```" block "${text}")
    list(GET names -1 name)
    file(CONFIGURE OUTPUT "${name}" CONTENT "@CMAKE_MATCH_1@" @ONLY)
  endforeach()
  set(examples ${names} PARENT_SCOPE)
endfunction()

foreach(page writing-a-rule.md writing-a-strategy.md)
  opinfer_cut_examples(${page})
  foreach(source IN LISTS examples)
    cmake_path(GET source STEM name)
    opinfer_add_plugin(manual_${name} "${source}")
    opinfer_set_project_flags(manual_${name})
    add_test(NAME Manual.${name} COMMAND opinfer_cli plugin check $<TARGET_FILE:manual_${name}>)
    set_tests_properties(Manual.${name} PROPERTIES LABELS manual)
  endforeach()
endforeach()

# The further starting points of `opinfer plugin new`. The first is built by the test below.
foreach(start memory inputs topics states mixture)
  set(NAME from_${start})
  configure_file("${PROJECT_SOURCE_DIR}/framework/cli/templates/rule/${start}/NAME.cpp.in"
                 "${NAME}.cpp" @ONLY)
  opinfer_add_plugin(${NAME} "${CMAKE_CURRENT_BINARY_DIR}/${NAME}.cpp")
  opinfer_set_project_flags(${NAME})
  add_test(NAME Template.${start} COMMAND opinfer_cli plugin check $<TARGET_FILE:${NAME}>)
  set_tests_properties(Template.${start} PROPERTIES LABELS manual)
endforeach()

# The library's example is built by the test below, against the installation.
opinfer_cut_examples(library.md)

if(OPINFER_INSTALL)
  add_test(NAME Package.Relocated
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/relocated.sh" "${PROJECT_BINARY_DIR}" "${manual}")
  set_tests_properties(Package.Relocated PROPERTIES
    LABELS package-slow TIMEOUT 900 ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER}")
endif()
