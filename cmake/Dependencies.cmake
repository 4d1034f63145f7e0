# Finds what the build needs, and says what to type where something is missing.

include(${CMAKE_CURRENT_LIST_DIR}/Advice.cmake)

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

# pip may install into a Python without GNU Radio, which then gets all but the blocks.
set(PNC_WITH_BLOCKS TRUE)
if(SKBUILD)
    pnc_imports_gnuradio(PNC_WITH_BLOCKS "${Python_EXECUTABLE}")
endif()
if(NOT PNC_WITH_BLOCKS)
    if(EXISTS "$ENV{CONDA_PREFIX}/conda-meta")
        list(PREPEND CMAKE_PREFIX_PATH "$ENV{CONDA_PREFIX}")
    endif()
    set(PNC_PYTHON "${Python_EXECUTABLE}")
    find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
    execute_process(COMMAND ${PNC_PYTHON} -m pybind11 --cmakedir
                    OUTPUT_VARIABLE of_pip OUTPUT_STRIP_TRAILING_WHITESPACE)
    find_package(pybind11 CONFIG REQUIRED HINTS "${of_pip}")
    return()
endif()

if(EXISTS "$ENV{CONDA_PREFIX}/include/gnuradio")
    list(PREPEND CMAKE_PREFIX_PATH "$ENV{CONDA_PREFIX}")
endif()
set(ENABLE_TESTING OFF CACHE BOOL "GNU Radio's C++ test support, which gr-pnc does not use")
set(ENABLE_PYTHON OFF CACHE BOOL "GNU Radio's Python helpers, which would pick a Python for us")
find_package(Gnuradio 3.10 QUIET)
if(NOT Gnuradio_FOUND)
    pnc_missing("GNU Radio 3.10" gnuradio-dev "gnuradio-core libboost-devel")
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
            "Add -DPython_EXECUTABLE=/usr/bin/python3 (or the one that can).")
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

find_package(pybind11 CONFIG QUIET HINTS "${Gnuradio_DIR}/..")
if(NOT pybind11_FOUND)
    pnc_missing(pybind11 pybind11-dev pybind11)
endif()

# Modules share types only if pybind11 gives their ABIs one name. conda's GNU Radio leaves parts of
# that name empty, so that other compilers can build for it, and we must do the same.
execute_process(COMMAND ${PNC_PYTHON} -c "from gnuradio.gr import gr_python; print(gr_python.__file__)"
                OUTPUT_VARIABLE gnuradio_module OUTPUT_STRIP_TRAILING_WHITESPACE)
file(STRINGS "${gnuradio_module}" abi_name REGEX "^__pybind11_internals_v" LIMIT_COUNT 1)
set(parts COMPILER_TYPE STDLIB BUILD_ABI)
set(marks "gcc|clang|system" "libstdcpp|libcpp" "abi")
foreach(part mark IN ZIP_LISTS parts marks)
    if(abi_name AND NOT abi_name MATCHES "${mark}")
        list(APPEND PNC_PYBIND_DEFINITIONS "PYBIND11_${part}=\"\"")
    endif()
endforeach()

set(PNC_DEBIAN_LIBRARIES click cloudpickle matplotlib numpy scipy tqdm zmq)
list(JOIN PNC_DEBIAN_LIBRARIES ", " modules)
list(TRANSFORM PNC_DEBIAN_LIBRARIES PREPEND python3-)
execute_process(COMMAND ${PNC_PYTHON} -c "import ${modules}" RESULT_VARIABLE status ERROR_QUIET)
if(NOT status EQUAL 0 AND NOT SKBUILD)
    list(JOIN PNC_DEBIAN_LIBRARIES " " packages)
    pnc_advice(advice "${packages}" "click cloudpickle matplotlib-base scipy tqdm pyzmq")
    message(WARNING "gr-pnc will build, but needs more to run. ${advice}")
endif()
