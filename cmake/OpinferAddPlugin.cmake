# opinfer_add_plugin(NAME SOURCE... [LINK LIBRARY...])
#
# Builds NAME.so with every flag that the plugin ABI needs.
function(opinfer_add_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "LINK")
  add_library(${name} MODULE ${arg_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE opinfer::plugin ${arg_LINK})
  set_target_properties(${name} PROPERTIES
    PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  # nodelete: an object or exception from a plugin may outlive the handle to its library.
  target_link_options(${name} PRIVATE "LINKER:-z,nodelete"
    "LINKER:--version-script=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map")
endfunction()
