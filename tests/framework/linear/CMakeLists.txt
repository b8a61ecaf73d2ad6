opinfer_add_tests(linear LINK opinfer::linear)
