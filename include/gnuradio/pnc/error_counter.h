#pragma once

#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

struct error_counts {
    std::uint64_t bits = 0;
    std::uint64_t bit_errors = 0;
    std::uint64_t frames = 0;
    std::uint64_t frame_errors = 0;
    std::uint64_t missed = 0; ///< frames that never came, which only a pattern_counter can tell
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

protected:
    error_counter(const std::string& name, int inputs, int frame_bits, int window);

    /// Counts input 0 against these bits, and writes the frame's outputs.
    void compare(frame& frame, const std::uint8_t* sent);
    void add_missed(std::uint64_t frames);

private:
    void process(frame& frame, int worker) override;

    void hint_if_unrelated();

    const int frame_bits_;
    const std::size_t window_;
    bool has_hinted_ = false;
    error_counts total_;
    error_counts recent_;
    std::deque<std::uint64_t> history_;
};

} // namespace gr::pnc
