#pragma once

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::checks {

using Bytes = std::vector<std::uint8_t>;

/// Counts a check, and throws if it has failed.
void expect(bool condition, const std::string& what);

void check_joint_decoders();
void check_binary_decoders();
void check_ofdm();

} // namespace gr::pnc::checks
