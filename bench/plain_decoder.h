#pragma once

// The eight-state RA relay as the paper writes it, flooding, with no hand-written vectors. In
// double precision it is what the kernels are tested against, and in single what they are timed
// against.

#include <complex>
#include <cstdint>

extern "C" {

/// For QPSK and BPSK with N0 = 1. All arrays have k q entries, but `posteriors` has k rows of 8.
void pnc_plain_decode(int k,
                      int q,
                      const std::int32_t* interleaver,
                      const std::complex<float>* y,
                      const std::complex<float>* h_a,
                      const std::complex<float>* h_b,
                      int iterations,
                      bool in_double,
                      double* posteriors);
}
