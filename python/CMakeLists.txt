file(GLOB sources CONFIGURE_DEPENDS pnc/bindings/*.cc)
pybind11_add_module(_native NO_EXTRAS ${sources})
if(PNC_WITH_BLOCKS)
    file(GLOB block_sources CONFIGURE_DEPENDS pnc/bindings/blocks/*.cc)
    target_sources(_native PRIVATE ${block_sources})
    target_link_libraries(_native PRIVATE gnuradio-pnc)
    target_compile_definitions(_native PRIVATE PNC_WITH_BLOCKS ${PNC_PYBIND_DEFINITIONS})
else()
    target_link_libraries(_native PRIVATE pnc-core)
endif()
target_compile_definitions(_native PRIVATE PNC_VERSION="${PROJECT_VERSION}")
target_compile_options(_native PRIVATE -O1)
# A sanitized module loads only into a Python that started with the sanitizer.
if(NOT CMAKE_CROSSCOMPILING AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    add_custom_command(TARGET _native POST_BUILD VERBATIM
        COMMAND ${PNC_PYTHON} "${PROJECT_SOURCE_DIR}/cmake/check_module.py" $<TARGET_FILE:_native>)
endif()

# The build folder's python/ is importable as it is, through links to the sources.
set(package "${CMAKE_CURRENT_BINARY_DIR}/gnuradio/pnc")
set_target_properties(_native PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY "${package}" UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# The benchmark's baseline is a library of its own, which only `pnc bench` loads. Under its suffix
# it does not pass for a Python module.
add_library(_baseline MODULE $<TARGET_OBJECTS:pnc-plain-decoder>)
set_target_properties(_baseline PROPERTIES PREFIX "" SUFFIX ".so.1" LIBRARY_OUTPUT_DIRECTORY "${package}")
file(GLOB old_links "${package}/*")
list(FILTER old_links EXCLUDE REGEX "/_(native|baseline)[^/]*$")
foreach(link IN LISTS old_links)
    file(REMOVE "${link}")
endforeach()
file(MAKE_DIRECTORY "${package}")
file(GLOB entries CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/pnc" pnc/*.py pnc/*/__init__.py)
foreach(entry IN LISTS entries)
    string(REGEX REPLACE "/.*" "" name "${entry}")
    file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/pnc/${name}" "${package}/${name}" SYMBOLIC)
endforeach()
file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/pnc_launcher"
     "${CMAKE_CURRENT_BINARY_DIR}/pnc_launcher" SYMBOLIC)
