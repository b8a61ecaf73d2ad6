# Libraries that the loader must refuse, each for one cause.
foreach(flaw NO_ENTRY API_VERSION ALIGNMENT STRINGS UNRESOLVED OFFERS_NOTHING)
  add_library(foreign_${flaw} MODULE foreign_library.cpp)
  target_compile_definitions(foreign_${flaw} PRIVATE ${flaw})
  target_link_libraries(foreign_${flaw} PRIVATE opinfer::plugin)
  set_target_properties(foreign_${flaw} PROPERTIES PREFIX "" OUTPUT_NAME ${flaw})
  list(APPEND foreign_libraries foreign_${flaw})
endforeach()

opinfer_add_tests(plugin LINK opinfer::plugin NEEDS degroot ${foreign_libraries})
