foreach(name flawed crash_on_load hang_on_load)
  opinfer_add_plugin(${name} ${name}.cpp BARE)
  target_compile_options(${name} PRIVATE -O0)
endforeach()
target_link_libraries(flawed PRIVATE opinfer::kit opinfer::bandit)

opinfer_add_tests(plugin_commands LINK opinfer::plugin
                  NEEDS opinfer_cli flawed crash_on_load hang_on_load)
target_compile_definitions(plugin_commands_tests PRIVATE
  OPINFER_PROGRAM="$<TARGET_FILE:opinfer_cli>" TEST_PLUGINS="${CMAKE_CURRENT_BINARY_DIR}")
