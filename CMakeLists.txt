cmake_minimum_required(VERSION 3.18)
project(gr-pnc VERSION 1.0.0 LANGUAGES CXX C)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra)

option(PNC_TESTS "Build the test program of the kernels" OFF)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

add_subdirectory(lib/core)
add_subdirectory(lib/blocks)
add_subdirectory(bench)
add_subdirectory(python)
if(PNC_TESTS)
    add_subdirectory(tests/kernels)
endif()
