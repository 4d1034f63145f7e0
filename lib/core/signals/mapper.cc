#include "signals/labels.h"

#include <gnuradio/pnc/core/mapper.h>

namespace gr::pnc::core {

void map_words(const Points& points, const std::uint8_t* words, int n, Sample* symbols)
{
    const int bits = label_bits(points, max_grid_points);
    for (int i = 0; i < n; ++i) {
        symbols[i] = points[read_label(words, bits, n, i)];
    }
}

} // namespace gr::pnc::core
