#include <gnuradio/pnc/core/mapper.h>

namespace gr::pnc::core {

void map_words(const Points& points, const std::uint8_t* words, int n, Sample* symbols)
{
    const std::ptrdiff_t bits = label_bits(points);
    for (int i = 0; i < n; ++i) {
        int label = 0;
        for (std::ptrdiff_t word = 0; word < bits; ++word) {
            label = label << 1 | (words[word * n + i] & 1);
        }
        symbols[i] = points[label];
    }
}

} // namespace gr::pnc::core
