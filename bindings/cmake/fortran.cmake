# The Fortran module. A compiled module suits one compiler only, so it is built with the host's.
get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if(PROJECT_IS_TOP_LEVEL)
  include(CheckLanguage)
  check_language(Fortran)
endif()
if("Fortran" IN_LIST languages OR (PROJECT_IS_TOP_LEVEL AND CMAKE_Fortran_COMPILER))
  set(have_fortran ON)
else()
  set(have_fortran OFF)
endif()
option(CHRONOSPLINE_FORTRAN "Build the Fortran module" ${have_fortran})

file(GLOB fortran_sources CONFIGURE_DEPENDS bindings/fortran/*.f90)
if(CHRONOSPLINE_FORTRAN)
  enable_language(Fortran)
  add_library(chronospline_fortran STATIC ${fortran_sources})
  add_library(chronospline::fortran ALIAS chronospline_fortran)
  set_target_properties(chronospline_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${PROJECT_BINARY_DIR}/modules"
    POSITION_INDEPENDENT_CODE ON)
  target_include_directories(chronospline_fortran PUBLIC "${PROJECT_BINARY_DIR}/modules")
  target_link_libraries(chronospline_fortran PUBLIC chronospline::chronospline)
endif()
