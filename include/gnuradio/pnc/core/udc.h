#pragma once

// The relay and the ends of UDC-based PNC. Indices lie user by user, k of each.
//
// af broadcasts the sum that the relay decided on, as it would be at equal gains, less its mean and
// at unit power. df broadcasts user 0's operand XOR each other user's, on BPSK or Gray QPSK; with
// hard decisions one more bit follows, which is 1 for an erasure.

#include <gnuradio/pnc/core/udc_format.h>

namespace gr::pnc::core {

/// From n samples and a gain for each user to all users' indices, and to the broadcast.
void udc_receive(const UdcFormat& format,
                 const Sample* y,
                 const std::vector<Gain>& gains,
                 std::uint8_t* indices,
                 Sample* broadcast);

/// From the broadcast as one user hears it, and that user's own indices, to all users' indices.
void udc_recover(const UdcFormat& format,
                 int user,
                 const Sample* y,
                 Gain h,
                 const std::uint8_t* own,
                 std::uint8_t* indices);

} // namespace gr::pnc::core
