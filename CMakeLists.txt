# Builds the library with Cargo, for installing and for FetchContent. See docs/install.md.
cmake_minimum_required(VERSION 3.21)

file(STRINGS Cargo.toml version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(chronospline VERSION ${version} LANGUAGES C)

if(DEFINED ENV{CARGO_TARGET_DIR})
  set(default_target_dir "$ENV{CARGO_TARGET_DIR}")
else()
  set(default_target_dir "${PROJECT_BINARY_DIR}/cargo")
endif()
set(CHRONOSPLINE_CARGO_TARGET_DIR "${default_target_dir}" CACHE PATH "Where Cargo builds")
find_program(CHRONOSPLINE_CARGO cargo PATHS "$ENV{HOME}/.cargo/bin" REQUIRED)
get_filename_component(target_dir "${CHRONOSPLINE_CARGO_TARGET_DIR}" ABSOLUTE)
set(built "${target_dir}/release")

# Cargo knows what is out of date, so it is asked in every build.
add_custom_target(chronospline_cargo ALL
  COMMAND "${CHRONOSPLINE_CARGO}" build --release --locked --target-dir "${target_dir}"
  BYPRODUCTS "${built}/libchronospline.so" "${built}/libchronospline.a" "${built}/chronospline"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

include(bindings/cmake/targets.cmake)
chronospline_import("${PROJECT_SOURCE_DIR}/include" "${built}" "${built}" ${PROJECT_VERSION_MAJOR} GLOBAL)
foreach(target chronospline static command)
  add_dependencies(chronospline::${target} chronospline_cargo)
endforeach()

include(bindings/cmake/fortran.cmake)
include(bindings/cmake/install.cmake)

option(CHRONOSPLINE_PETSC "Build the component for MPI and PETSc" OFF)
if(CHRONOSPLINE_PETSC)
  add_subdirectory(bindings/petsc)
endif()
