# What we write, as other programs see it, and the other way round.
# Debian's Python is the one that has their modules.
find_program(OPINFER_PYTHON python3 HINTS /usr/bin REQUIRED)
foreach(name browser readers writers)
  add_test(NAME Outside.${name}
           COMMAND "${OPINFER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py")
  set_tests_properties(Outside.${name} PROPERTIES
    TIMEOUT 900 ENVIRONMENT "OPINFER=$<TARGET_FILE:opinfer_cli>")
endforeach()
