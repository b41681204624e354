# The PETSc component, alone or as a part of the whole build. See docs/cluster.md.
cmake_minimum_required(VERSION 3.21)
project(chronospline_petsc LANGUAGES C)

include(GNUInstallDirs)
find_package(MPI REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
if(DEFINED ENV{PETSC_DIR})
  list(PREPEND CMAKE_PREFIX_PATH "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}" "$ENV{PETSC_DIR}")
endif()
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.17)

add_library(chronospline_petsc MODULE solve.c team.c)
target_compile_features(chronospline_petsc PRIVATE c_std_11)
target_include_directories(chronospline_petsc PRIVATE ../../include)
target_link_libraries(chronospline_petsc PRIVATE PkgConfig::PETSC MPI::MPI_C)
set_target_properties(chronospline_petsc PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS chronospline_petsc LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
