# Finds what the build needs, and says what to type where something is missing.

# The Python that imports GNU Radio is often not the first on PATH.
function(pnc_imports_gnuradio result candidate)
    set(${result} FALSE PARENT_SCOPE)
    # -E looks past the PYTHONPATH with which pip hides the system's packages from a build.
    foreach(flag -B -E)
        execute_process(COMMAND "${candidate}" ${flag} -c "import gnuradio.gr"
                        RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
        if(status EQUAL 0)
            set(${result} TRUE PARENT_SCOPE)
            set(PNC_PYTHON "${candidate}" ${flag} PARENT_SCOPE)
            return()
        endif()
    endforeach()
endfunction()

set(ENABLE_TESTING OFF CACHE BOOL "GNU Radio's C++ test support, which gr-pnc does not use")
set(ENABLE_PYTHON OFF CACHE BOOL "GNU Radio's Python helpers, which would pick a Python for us")
find_package(Gnuradio 3.10 QUIET)
if(NOT Gnuradio_FOUND)
    message(FATAL_ERROR "GNU Radio 3.10 was not found. Type: sudo apt install gnuradio-dev\n"
                        "If it lives elsewhere, add -DCMAKE_PREFIX_PATH=<its prefix>.")
endif()

if(NOT Python_EXECUTABLE)
    set(candidates "${Gnuradio_DIR}/../../../bin" "${Gnuradio_DIR}/../../../../bin")
    string(REPLACE ":" ";" path "$ENV{PATH}")
    foreach(folder IN LISTS path candidates)
        pnc_imports_gnuradio(works "${folder}/python3")
        if(works)
            get_filename_component(found "${folder}/python3" ABSOLUTE)
            set(Python_EXECUTABLE "${found}" CACHE FILEPATH "The Python that imports GNU Radio")
            break()
        endif()
    endforeach()
endif()
pnc_imports_gnuradio(works "${Python_EXECUTABLE}")
if(NOT works)
    message(FATAL_ERROR "The Python '${Python_EXECUTABLE}' cannot import GNU Radio.\n"
            "With cmake, add -DPython_EXECUTABLE=/usr/bin/python3 (or the one that can).\n"
            "With pip, type: /usr/bin/python3 -m venv --system-site-packages ENV")
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

find_package(pybind11 CONFIG QUIET HINTS "${Gnuradio_DIR}/..")
if(NOT pybind11_FOUND)
    message(FATAL_ERROR "pybind11 was not found. Type: sudo apt install pybind11-dev")
endif()

set(PNC_DEBIAN_LIBRARIES click cloudpickle matplotlib numpy scipy tqdm zmq)
list(JOIN PNC_DEBIAN_LIBRARIES ", " modules)
list(TRANSFORM PNC_DEBIAN_LIBRARIES PREPEND python3-)
execute_process(COMMAND ${PNC_PYTHON} -c "import ${modules}" RESULT_VARIABLE status ERROR_QUIET)
if(NOT status EQUAL 0 AND NOT SKBUILD)
    list(JOIN PNC_DEBIAN_LIBRARIES " " packages)
    message(WARNING "gr-pnc will build, but needs more to run. Type: sudo apt install ${packages}")
endif()
