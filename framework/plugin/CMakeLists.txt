opinfer_add_part(plugin PUBLIC opinfer::core PRIVATE Boost::headers fmt::fmt ${CMAKE_DL_LIBS})
target_compile_definitions(opinfer_plugin PRIVATE BOOST_DLL_USE_STD_FS)
