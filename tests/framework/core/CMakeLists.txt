opinfer_add_tests(core LINK opinfer::core)
