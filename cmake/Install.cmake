# What goes where. Every place is relative, so the prefix may still change at install time.

set(library_dir "${CMAKE_INSTALL_LIBDIR}")
set(data_dir "${CMAKE_INSTALL_DATADIR}")
if(SKBUILD)
    set(GR_PYTHON_DIR .)
    set(library_dir gnuradio/pnc)
    set(data_dir "${SKBUILD_DATA_DIR}/share")
elseif(NOT GR_PYTHON_DIR)
    execute_process(
        COMMAND "${Python_EXECUTABLE}" "${CMAKE_CURRENT_LIST_DIR}/python_dir.py" "${CMAKE_INSTALL_PREFIX}"
        OUTPUT_VARIABLE GR_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()

# The way from one installed folder to another.
function(pnc_route result from to)
    get_filename_component(from "${from}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    get_filename_component(to "${to}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    file(RELATIVE_PATH route "${from}" "${to}")
    set(${result} "${route}" PARENT_SCOPE)
endfunction()

pnc_route(to_library "${GR_PYTHON_DIR}/gnuradio/pnc" "${library_dir}")
set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")
set_target_properties(_native PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _native _baseline LIBRARY DESTINATION "${GR_PYTHON_DIR}/gnuradio/pnc")

set(python_files FILES_MATCHING PATTERN *.py PATTERN *.toml
                 PATTERN __pycache__ EXCLUDE PATTERN bindings EXCLUDE)
install(DIRECTORY python/pnc DESTINATION "${GR_PYTHON_DIR}/gnuradio" ${python_files})
install(DIRECTORY python/pnc_launcher DESTINATION "${GR_PYTHON_DIR}" ${python_files})
if(NOT PNC_WITH_BLOCKS)
    return()
endif()

set_target_properties(gnuradio-pnc PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS gnuradio-pnc EXPORT gnuradio-pnc-targets LIBRARY DESTINATION "${library_dir}")
install(DIRECTORY grc/ DESTINATION "${data_dir}/gnuradio/grc/blocks")
install(DIRECTORY examples/ DESTINATION "${data_dir}/gnuradio/examples/pnc"
        FILES_MATCHING PATTERN *.grc PATTERN *.toml PATTERN *.py)
if(SKBUILD)
    return()
endif()

pnc_route(PNC_BIN_TO_PYTHON "${CMAKE_INSTALL_BINDIR}" "${GR_PYTHON_DIR}")
configure_file(cmake/pnc.in pnc @ONLY)
install(PROGRAMS "${PROJECT_BINARY_DIR}/pnc" TYPE BIN)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(FILES MANIFEST.yml DESTINATION "${data_dir}/gnuradio/manifests/pnc")

include(CMakePackageConfigHelpers)
set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-pnc")
write_basic_package_version_file(gnuradio-pncConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT gnuradio-pnc-targets NAMESPACE gnuradio:: DESTINATION "${config_dir}")
install(FILES cmake/gnuradio-pncConfig.cmake "${PROJECT_BINARY_DIR}/gnuradio-pncConfigVersion.cmake"
        DESTINATION "${config_dir}")

add_custom_target(uninstall
    COMMAND "${Python_EXECUTABLE}" "${CMAKE_CURRENT_LIST_DIR}/uninstall.py" install_manifest.txt)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-pnc contributors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Physical-layer network coding for GNU Radio")
set(CPACK_PACKAGE_DESCRIPTION "Blocks, a NumPy API and the pnc command, for two-way relaying.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
list(JOIN PNC_DEBIAN_LIBRARIES ", " libraries)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "gnuradio, python3 (>= 3.${Python_VERSION_MINOR}), python3 (<< 3.${next_minor}), ${libraries}")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed")
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA cmake/deb/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
