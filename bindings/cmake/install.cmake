# What `cmake --install` puts into the prefix. No installed file names the prefix, so it can move.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(staged "${PROJECT_BINARY_DIR}/staged")
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/chronospline")
file(MAKE_DIRECTORY "${staged}")

set(library libchronospline.so)
set(soname ${library}.${PROJECT_VERSION_MAJOR})
file(CREATE_LINK ${library}.${PROJECT_VERSION} "${staged}/${soname}" SYMBOLIC)
file(CREATE_LINK ${soname} "${staged}/${library}" SYMBOLIC)
install(PROGRAMS "${built}/${library}" DESTINATION ${CMAKE_INSTALL_LIBDIR}
  RENAME ${library}.${PROJECT_VERSION})
install(FILES "${staged}/${soname}" "${staged}/${library}" "${built}/libchronospline.a" TYPE LIB)
install(PROGRAMS "${built}/chronospline" TYPE BIN)
install(FILES include/chronospline.h include/chronospline.hpp TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/chronospline)
install(FILES ${fortran_sources} DESTINATION ${CMAKE_INSTALL_DATADIR}/chronospline/fortran)

set(packages chronospline)
if(TARGET chronospline_fortran)
  install(TARGETS chronospline_fortran)
  install(DIRECTORY "${PROJECT_BINARY_DIR}/modules/"
    DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/chronospline)
  list(APPEND packages chronospline-fortran)
endif()

file(RELATIVE_PATH pc_includedir "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig"
  "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
foreach(package ${packages})
  configure_file(bindings/cmake/${package}.pc.in "${staged}/${package}.pc" @ONLY)
  install(FILES "${staged}/${package}.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

configure_package_config_file(bindings/cmake/config.cmake.in "${staged}/chronospline-config.cmake"
  INSTALL_DESTINATION ${package_dir}
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_BINDIR)
write_basic_package_version_file("${staged}/chronospline-config-version.cmake"
  COMPATIBILITY SameMajorVersion)
install(FILES "${staged}/chronospline-config.cmake" "${staged}/chronospline-config-version.cmake"
  bindings/cmake/targets.cmake DESTINATION ${package_dir})
