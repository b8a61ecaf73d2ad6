opinfer_add_plugin(scripted_strategy scripted_strategy.cpp BARE)
opinfer_set_project_flags(scripted_strategy)

opinfer_add_tests(cli LINK opinfer::experiment NEEDS opinfer_cli scripted_strategy)
target_compile_definitions(cli_tests PRIVATE
  OPINFER_PROGRAM="$<TARGET_FILE:opinfer_cli>"
  OPINFER_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
  SCRIPTED_STRATEGY_LIBRARY="$<TARGET_FILE:scripted_strategy>")
