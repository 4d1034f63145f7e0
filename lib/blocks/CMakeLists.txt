file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(gnuradio-pnc SHARED ${sources})
target_link_libraries(gnuradio-pnc PUBLIC gnuradio::gnuradio-runtime PRIVATE pnc-core)
target_compile_features(gnuradio-pnc PUBLIC cxx_std_17)
target_include_directories(gnuradio-pnc PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# One compiler run reads GNU Radio's large headers once.
set_target_properties(gnuradio-pnc PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
