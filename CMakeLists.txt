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

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

add_subdirectory(lib/core)
add_subdirectory(lib/blocks)
add_subdirectory(python)
