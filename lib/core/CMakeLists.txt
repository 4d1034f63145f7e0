# The kernels need nothing of GNU Radio.
include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/Advice.cmake)
find_package(hwy CONFIG QUIET)
if(NOT hwy_FOUND)
    pnc_missing("Google Highway" libhwy-dev libhwy)
endif()

find_path(FFTW_INCLUDE fftw3.h)
find_library(FFTW_LIBRARY fftw3f)
find_library(FFTW_THREADS_LIBRARY fftw3f_threads)
if(NOT FFTW_INCLUDE OR NOT FFTW_LIBRARY OR NOT FFTW_THREADS_LIBRARY)
    pnc_missing(FFTW libfftw3-dev fftw)
endif()

file(GLOB sources CONFIGURE_DEPENDS */*.cc)
add_library(pnc-core OBJECT ${sources})
target_include_directories(pnc-core PUBLIC ../../include PRIVATE . ${FFTW_INCLUDE})
target_link_libraries(pnc-core PUBLIC hwy::hwy ${FFTW_THREADS_LIBRARY} ${FFTW_LIBRARY})

# Plain complex products, without the library call that sorts out infinities.
target_compile_options(pnc-core PRIVATE -fno-math-errno -fno-trapping-math $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)

# Lets the loops that ask for it sum in any order. It needs no OpenMP library.
target_compile_options(pnc-core PRIVATE -fopenmp-simd)

# A product fused into only one side of a butterfly would break the symmetry of three-state messages.
target_compile_options(pnc-core PRIVATE -ffp-contract=off)

# HWY_NEON also asks for AES, which we do not use and a Raspberry Pi 4 lacks.
if(hwy_VERSION VERSION_GREATER_EQUAL 1.0.5)
    set(neon HWY_NEON_WITHOUT_AES)
else()
    set(neon HWY_NEON)
endif()

# Vectors of unknown size (SVE, RVV) cannot be kept in arrays.
set(targets "HWY_AVX2|HWY_SSE4|${neon}|HWY_EMU128|HWY_SCALAR")
target_compile_definitions(pnc-core PRIVATE HWY_COMPILE_ALL_ATTAINABLE)
set_source_files_properties(${sources} PROPERTIES
    COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(~(HWY_AVX3|${targets}))"
)

# These two measure 6 to 10% slower with AVX-512, so they stay with AVX2.
set_source_files_properties(simd/fixed_batch.cc simd/layers.cc PROPERTIES
    COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(~(${targets}))"
)
