# The command that writes the tables of docs/benchmarks.md and the README.
find_program(OPINFER_PYTHON python3 HINTS /usr/bin REQUIRED)
add_test(NAME Benchmarks.figures
         COMMAND "${OPINFER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/figures_test.py")
set_tests_properties(Benchmarks.figures PROPERTIES
  LABELS benchmarks TIMEOUT 300 ENVIRONMENT "OPINFER=$<TARGET_FILE:opinfer_cli>")
