#include <gnuradio/pnc/core/pattern.h>
#include <gnuradio/pnc/core/random.h>

namespace gr::pnc::core {

void test_pattern(
    std::uint64_t seed, Sender sender, std::uint32_t frame, int count, std::uint8_t* bits)
{
    Random random(seed, static_cast<std::uint64_t>(sender) << 32 | frame);
    std::uint64_t word = 0;
    for (int i = 0; i < count; ++i) {
        word = i % 64 == 0 ? random.next() : word >> 1;
        bits[i] = word & 1;
    }
}

} // namespace gr::pnc::core
