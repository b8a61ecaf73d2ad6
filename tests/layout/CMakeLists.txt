add_test(NAME Layout COMMAND "${OPINFER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/layout_test.py")
set_tests_properties(Layout PROPERTIES LABELS layout)
