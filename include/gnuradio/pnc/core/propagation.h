#pragma once

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

/// Samples over which the paths' gains and delays are held.
constexpr int propagation_block = 64;

/// Multipath between two sample clocks: out[i] is the sum over paths p of
/// gains[i / propagation_block][p] * sent(positions[p] + step * i), where `sent` is interpolated
/// between its samples. The error is below -45 dB within 81% of the band. The paths may spread
/// over 32 samples, and must keep 13 from both ends of `sent`.
void propagate(const Sample* sent,
               int sent_count,
               const std::vector<double>& positions,
               double step,
               const Sample* gains,
               int count,
               Sample* out);

} // namespace gr::pnc::core
