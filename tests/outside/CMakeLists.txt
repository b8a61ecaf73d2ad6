# What we write, as other programs see it, and the other way round.
foreach(name browser readers writers)
  add_test(NAME Outside.${name}
           COMMAND "${OPINFER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py")
  set_tests_properties(Outside.${name} PROPERTIES
    LABELS outside-slow TIMEOUT 900 ENVIRONMENT "OPINFER=$<TARGET_FILE:opinfer_cli>")
endforeach()
