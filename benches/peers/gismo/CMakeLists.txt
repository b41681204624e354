# The driver for G+Smo, which must be installed. Name its prefix in CMAKE_PREFIX_PATH.
cmake_minimum_required(VERSION 3.18)
project(gismo_driver LANGUAGES CXX)

find_package(gismo REQUIRED)
find_package(OpenMP REQUIRED)
find_library(GISMO_LIBRARY gismo HINTS ${GISMO_LIBRARY_DIR} REQUIRED)

add_executable(gismo_driver driver.cpp)
target_compile_features(gismo_driver PRIVATE cxx_std_17)
target_compile_options(gismo_driver PRIVATE -march=native -Wall -Wextra)
target_include_directories(gismo_driver SYSTEM PRIVATE ${GISMO_INCLUDE_DIRS})
target_link_libraries(gismo_driver PRIVATE ${GISMO_LIBRARY} OpenMP::OpenMP_CXX)
