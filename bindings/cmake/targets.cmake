# Declares the targets for what Cargo has built, in the build tree and in an installed prefix alike.
function(chronospline_import include_dir library_dir command_dir major)
  add_library(chronospline::chronospline SHARED IMPORTED ${ARGN})
  set_target_properties(chronospline::chronospline PROPERTIES
    IMPORTED_LOCATION "${library_dir}/libchronospline.so"
    IMPORTED_SONAME "libchronospline.so.${major}"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}"
    INTERFACE_COMPILE_FEATURES cxx_std_17)

  add_library(chronospline::static STATIC IMPORTED ${ARGN})
  set_target_properties(chronospline::static PROPERTIES
    IMPORTED_LOCATION "${library_dir}/libchronospline.a"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}"
    INTERFACE_COMPILE_FEATURES cxx_std_17
    INTERFACE_LINK_LIBRARIES "pthread;dl;m")

  add_executable(chronospline::command IMPORTED ${ARGN})
  set_target_properties(chronospline::command PROPERTIES
    IMPORTED_LOCATION "${command_dir}/chronospline")
endfunction()
