# A host's project. It is copied out of the checkout, with the examples beside it.
cmake_minimum_required(VERSION 3.21)
project(host LANGUAGES C CXX Fortran)

if(URL)
  include(FetchContent)
  FetchContent_Declare(chronospline GIT_REPOSITORY ${URL} GIT_TAG ${REVISION})
  FetchContent_MakeAvailable(chronospline)
else()
  find_package(chronospline 0.1 REQUIRED)
endif()

add_executable(cpp_host examples/cpp/moving_source.cpp)
target_link_libraries(cpp_host PRIVATE chronospline::chronospline)

add_executable(c_host examples/c/moving_source.c)
target_link_libraries(c_host PRIVATE chronospline::static)

add_executable(fortran_host examples/fortran/moving_source.f90)
target_link_libraries(fortran_host PRIVATE chronospline::fortran)
