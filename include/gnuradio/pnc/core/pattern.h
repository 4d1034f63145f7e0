#pragma once

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

enum class Sender : std::uint8_t { a, b, relay };

/// Writes `count` bits of a sender's test pattern. They follow from the seed and the frame's
/// number alone, so a node can count errors without the frames before. Recordings rely on them,
/// so they must never change.
void test_pattern(
    std::uint64_t seed, Sender sender, std::uint32_t frame, int count, std::uint8_t* bits);

} // namespace gr::pnc::core
