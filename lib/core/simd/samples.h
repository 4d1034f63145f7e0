#pragma once

// Loops over complex samples, compiled once per instruction set.

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core::simd {

/// In these `out` may be one of the inputs.
void multiply(const Sample* x, const Sample* y, int count, Sample* out);
void multiply_conjugate(const Sample* x, const Sample* y, int count, Sample* out);

void scale(const Sample* x, int count, Sample factor, Sample* out);

/// The sum of x conj(y).
Sample dot(const Sample* x, const Sample* y, int count);

constexpr int stretch = 32;

struct Moments {
    Sample mean;
    float power = 0;
};

/// Of each stretch in turn.
void measure(const Sample* x, int stretches, Moments* out);

/// Adds |x|^2 to each sum, and returns how many are then above the threshold.
int add_powers(const Sample* x, int count, float threshold, float* sums);

/// exp(j scale angle), to 2e-6 for angles of a few turns.
void turn(const float* angles, float scale, int count, Sample* out);

/// How many real and imaginary parts are not within the bound; NaN is not.
int count_beyond(const Sample* x, int count, float bound);

} // namespace gr::pnc::core::simd
