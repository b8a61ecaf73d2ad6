opinfer_add_tests(kit LINK opinfer::kit)
