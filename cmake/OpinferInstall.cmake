# Installing and packaging. Every path within an installation is relative, so it may be moved.

include(CMakePackageConfigHelpers)

get_property(parts GLOBAL PROPERTY OPINFER_PARTS)
get_property(modules GLOBAL PROPERTY OPINFER_MODULES)
get_property(plugins GLOBAL PROPERTY OPINFER_PLUGINS)
set_target_properties(${parts} ${modules} PROPERTIES INSTALL_RPATH "$ORIGIN")
set_target_properties(${plugins} PROPERTIES INSTALL_RPATH "$ORIGIN/../..")
set_target_properties(opinfer_cli PROPERTIES INSTALL_RPATH "$ORIGIN/../lib" EXPORT_NAME cli)
# The build tree has the same layout. Otherwise CMake pads its paths with empty entries, which send
# the loader through the current folder in search of every library.
set_target_properties(${parts} ${modules} ${plugins} opinfer_cli PROPERTIES
  BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(opinfer_all PROPERTIES EXPORT_NAME opinfer)

install(TARGETS ${parts} opinfer_all opinfer_cli EXPORT opinfer
        RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(TARGETS ${modules} LIBRARY DESTINATION lib)
install(TARGETS ${plugins} LIBRARY DESTINATION lib/opinfer/plugins)
get_property(headers GLOBAL PROPERTY OPINFER_HEADERS)
install(DIRECTORY ${headers} DESTINATION include)

# The manual keeps the checkout's layout, so that its links hold.
install(FILES README.md LICENSE CITATION.cff DESTINATION share/doc/opinfer OPTIONAL)
file(GLOB_RECURSE manual RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS
     docs/* configs/* benchmarks/*.yaml plugins/README.md)
install(PROGRAMS cluster/slurm.sh DESTINATION share/doc/opinfer/cluster)
foreach(page IN LISTS manual)
  cmake_path(GET page PARENT_PATH folder)
  install(FILES "${page}" DESTINATION "share/doc/opinfer/${folder}")
endforeach()

# find_package(opinfer) works on the build tree too, so plugins can be written without installing.
set(package lib/cmake/opinfer)
set(built_package "${PROJECT_BINARY_DIR}/${package}")
foreach(file opinferConfig.cmake OpinferAddPlugin.cmake exports.map)
  configure_file(cmake/${file} "${built_package}/${file}" COPYONLY)
  install(FILES cmake/${file} DESTINATION ${package})
endforeach()
write_basic_package_version_file("${built_package}/opinferConfigVersion.cmake"
                                 COMPATIBILITY AnyNewerVersion)
install(FILES "${built_package}/opinferConfigVersion.cmake" DESTINATION ${package})
export(EXPORT opinfer NAMESPACE opinfer:: FILE "${built_package}/opinferExports.cmake")
install(EXPORT opinfer NAMESPACE opinfer:: FILE opinferExports.cmake DESTINATION ${package})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_CONTACT "The opinfer developers")
  set(CPACK_PACKAGE_DESCRIPTION
      "The opinfer program, its plugins, and the C++ library for writing more of them.")
  set(CPACK_PACKAGE_DIRECTORY "${PROJECT_BINARY_DIR}/packages")
  set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  # dpkg-shlibdeps adds the shared libraries; these are the headers that the public ones include.
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libceres-dev (>= 2.1), libeigen3-dev (>= 3.4)")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake (>= 3.25), g++ (>= 4:12), make")
  include(CPack)
endif()
