#pragma once

#include <gnuradio/pnc/core/ldpc_code.h>

namespace gr::pnc::checks {

using Bytes = std::vector<std::uint8_t>;

/// Counts a check, and throws if it has failed.
void expect(bool condition, const std::string& what);

/// A quasi-cyclic code with circulants of this size.
std::shared_ptr<core::LdpcCode> lifted(int size);

void check_joint_decoders();
void check_binary_decoders();
void check_ofdm();

} // namespace gr::pnc::checks
