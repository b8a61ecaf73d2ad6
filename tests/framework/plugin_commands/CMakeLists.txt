foreach(name flawed crash_on_load hang_on_load)
  opinfer_add_plugin(${name} ${name}.cpp BARE)
  target_compile_options(${name} PRIVATE -O0)
endforeach()
target_link_libraries(flawed PRIVATE opinfer::kit opinfer::bandit)

opinfer_add_tests(plugin_commands LINK opinfer::plugin
                  NEEDS opinfer_cli flawed crash_on_load hang_on_load
                  SLOW PluginCheck.PassesEveryShippedPlugin PluginCheck.FindsEachFlaw)
