opinfer_add_library(PUBLIC opinfer::core PRIVATE Boost::headers fmt::fmt ${CMAKE_DL_LIBS})
target_compile_definitions(opinfer_plugin PRIVATE BOOST_DLL_USE_STD_FS)
opinfer_precompile(opinfer_plugin <fmt/format.h>)
