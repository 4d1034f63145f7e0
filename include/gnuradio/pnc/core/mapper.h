#pragma once

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

/// Maps label_bits(points) words of n bits, laid one after another, onto n symbols: word j
/// supplies bit j of every label, so each bit position still carries a codeword.
void map_words(const Points& points, const std::uint8_t* words, int n, Sample* symbols);

} // namespace gr::pnc::core
