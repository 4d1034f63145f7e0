# The kernels alone, without GNU Radio or Python, so that they can be cross-compiled.
cmake_minimum_required(VERSION 3.18)
project(pnc-kernel-tests LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)

if(NOT TARGET pnc-core)
    add_subdirectory(../../lib/core core)
    add_subdirectory(../../bench bench)
endif()
find_package(Threads REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(check-kernels ${sources})
target_link_libraries(check-kernels PRIVATE pnc-core pnc-plain-decoder Threads::Threads)
