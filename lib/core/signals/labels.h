#pragma once

// Between labels and words of k bits that lie one after another, the highest bit's first.

#include <gnuradio/pnc/core/types.h>

#include <limits>

namespace gr::pnc::core {

inline int read_label(const std::uint8_t* words, int bits, std::ptrdiff_t k, std::ptrdiff_t i)
{
    int label = 0;
    for (int word = 0; word < bits; ++word) {
        label = label << 1 | (words[word * k + i] & 1);
    }
    return label;
}

inline void
write_label(int label, std::uint8_t* words, int bits, std::ptrdiff_t k, std::ptrdiff_t i)
{
    for (int word = 0; word < bits; ++word) {
        words[word * k + i] = label >> (bits - 1 - word) & 1;
    }
}

/// The joint label of the point nearest to symbol i; 0 where that is not finite.
inline int nearest_label(const Points& a, const Points& b, const Observation& seen, std::size_t i)
{
    int best = 0;
    int label = 0;
    float least = std::numeric_limits<float>::max();
    for (const Sample x_a : a) {
        const Sample rest = seen.y[i] - seen.h_a[i] * x_a;
        for (const Sample x_b : b) {
            const float distance = std::norm(rest - seen.h_b[i] * x_b);
            best = distance < least ? label : best;
            least = distance < least ? distance : least;
            ++label;
        }
    }
    return best;
}

} // namespace gr::pnc::core
