# Defines the target gnuradio::gnuradio-pnc.
include(CMakeFindDependencyMacro)

# GNU Radio's own configuration needs C, and would otherwise look for test and Python tools.
enable_language(C)
set(ENABLE_TESTING OFF CACHE BOOL "GNU Radio's C++ test support")
set(ENABLE_PYTHON OFF CACHE BOOL "GNU Radio's Python helpers")
if(NOT TARGET gnuradio::gnuradio-runtime)
    find_dependency(Gnuradio 3.10)
endif()
include("${CMAKE_CURRENT_LIST_DIR}/gnuradio-pnc-targets.cmake")
