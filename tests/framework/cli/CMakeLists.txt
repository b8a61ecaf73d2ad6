opinfer_add_plugin(scripted_strategy scripted_strategy.cpp BARE)
opinfer_set_project_flags(scripted_strategy)

opinfer_add_tests(cli LINK opinfer::experiment NEEDS opinfer_cli scripted_strategy)
