# opinfer_add_plugin(NAME SOURCE... [BARE] [LINK LIBRARY...])
#
# Builds NAME.so with every flag that the plugin ABI needs. It links the rule kit, the linear
# learner and the bandit loop, or under BARE only the plugin interface.
function(opinfer_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "BARE" "" "LINK")
  add_library(${name} MODULE ${arg_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE opinfer::plugin ${arg_LINK})
  if(NOT arg_BARE)
    target_link_libraries(${name} PRIVATE opinfer::kit opinfer::linear opinfer::bandit)
  endif()
  # Without a build type nothing is optimised, and automatic differentiation then crawls.
  if(NOT CMAKE_CXX_FLAGS MATCHES "(^| )-O")
    target_compile_options(${name} PRIVATE "$<$<CONFIG:>:-O2;-DNDEBUG>")
  endif()
  set_target_properties(${name} PROPERTIES
    PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  # nodelete: an object or exception from a plugin may outlive the handle to its library.
  target_link_options(${name} PRIVATE "LINKER:-z,nodelete"
    "LINKER:--version-script=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map")
endfunction()
