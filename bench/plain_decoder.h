#pragma once

#include <gnuradio/pnc/core/ra_code.h>

#include <array>

namespace gr::pnc::bench {

using Distribution = std::array<double, 8>;

/// The baseline of every speed figure: QPSK-BPSK flooding as Zhang and Cai write it, in double
/// precision, for a fixed number of iterations. Returns each information symbol's posterior.
std::vector<Distribution>
plain_decode(const core::RaCode& code, const core::Observation& seen, int iterations);

} // namespace gr::pnc::bench
