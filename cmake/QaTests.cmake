# `ctest` runs the blocks' QA tests on the build folder's module, with nothing installed.

enable_testing()
execute_process(COMMAND ${PNC_PYTHON} -c "import pytest, hypothesis" RESULT_VARIABLE status ERROR_QUIET)
if(NOT status EQUAL 0)
    pnc_advice(advice "python3-pytest python3-hypothesis" "pytest hypothesis")
    message(STATUS "ctest needs more. ${advice}")
endif()

file(GLOB qa_files CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/tests"
     tests/blocks/test_*.py tests/radio/blocks/test_*.py)
foreach(file IN LISTS qa_files)
    string(REGEX REPLACE "blocks/test_|\\.py$" "" name "${file}")
    string(REPLACE "/" "_" name "qa_${name}")
    add_test(NAME ${name} COMMAND "${Python_EXECUTABLE}" -m pytest -q "${PROJECT_SOURCE_DIR}/tests/${file}")
    set_tests_properties(${name} PROPERTIES
        ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python:$ENV{PYTHONPATH}" TIMEOUT 600)
endforeach()
