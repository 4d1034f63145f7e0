#pragma once

#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

struct error_counts {
    std::uint64_t bits = 0;
    std::uint64_t bit_errors = 0;
    std::uint64_t frames = 0;
    std::uint64_t frame_errors = 0;
};

/// Compares two streams of bits frame by frame. The optional outputs give the bit and the frame
/// error rate, one float a frame, over the last `window` frames, or over all if that is 0.
class error_counter : public frame_block
{
public:
    static constexpr int max_window = 1 << 20;

    explicit error_counter(int frame_bits, int window = 0);

    /// Totals since the start or the last reset, whatever the window.
    error_counts counts();
    void reset();

private:
    void process(frame& frame, int worker) override;

    const int frame_bits_;
    const std::size_t window_;
    error_counts total_;
    error_counts recent_;
    std::deque<std::uint64_t> history_;
};

} // namespace gr::pnc
