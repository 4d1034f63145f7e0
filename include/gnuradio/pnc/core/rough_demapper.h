#pragma once

// LLRs on a square grid for the fast decoders, with N0 = 1. They are good to about 0.1, and come
// symbol by symbol. What is not finite gives 0.

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

/// The levels of each axis by label: 2, 4, 8, 16 or 32 of them. A point's label is that of its
/// imaginary part followed by that of its real part.
struct Axes {
    std::vector<float> real;
    std::vector<float> imaginary;

    void validate() const;
    int bits() const { return 2 * __builtin_ctz(static_cast<unsigned>(real.size())); }
};

/// Of the bits of y = h x + n.
void rough_llrs(const Axes& axes, const Sample* y, const Sample* h, int n, float* llrs);

/// Of the bits of x in y = h_under u + h x + n, where u lies on a grid of up to 8 levels an axis,
/// but for an error of the variance `rest`. x is one of up to 16 `points`.
void rough_overlay_llrs(const Axes& under,
                        float rest,
                        const Points& points,
                        const Sample* y,
                        const Sample* h_under,
                        const Sample* h,
                        int n,
                        float* llrs);

} // namespace gr::pnc::core
