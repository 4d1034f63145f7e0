#include "ports.h"

#include <gnuradio/pnc/error_counter.h>

namespace gr::pnc {

error_counter::error_counter(int frame_bits, int window)
    : frame_block("pnc_error_counter",
                  std::vector(2, bit_port(frame_bits)),
                  std::vector(2, float_port(1)),
                  0),
      frame_bits_(frame_bits),
      window_(window)
{
    core::require(window >= 0 && window <= max_window, "the window must be from 0 to 2^20 frames");
}

error_counts error_counter::counts()
{
    const lock_type lock(d_setlock);
    return total_;
}

void error_counter::reset()
{
    const lock_type lock(d_setlock);
    total_ = recent_ = {};
    history_.clear();
}

void error_counter::process(frame& frame, int /*worker*/)
{
    const auto* received = frame.input<std::uint8_t>(0);
    const auto* sent = frame.input<std::uint8_t>(1);
    const int bits = frame_bits_;
    std::uint64_t errors = 0;
    for (int i = 0; i < bits; ++i) {
        errors += (received[i] ^ sent[i]) & 1;
    }

    const lock_type lock(d_setlock);
    for (error_counts* counts : {&total_, &recent_}) {
        counts->bits += bits;
        counts->bit_errors += errors;
        counts->frames += 1;
        counts->frame_errors += errors != 0 ? 1 : 0;
    }
    if (window_ != 0) {
        history_.push_back(errors);
    }
    if (history_.size() > window_) {
        recent_.bits -= bits;
        recent_.bit_errors -= history_.front();
        recent_.frames -= 1;
        recent_.frame_errors -= history_.front() != 0 ? 1 : 0;
        history_.pop_front();
    }
    const auto rate = [](auto part, auto whole) {
        return static_cast<float>(static_cast<double>(part) / static_cast<double>(whole));
    };
    *frame.output<float>(0) = rate(recent_.bit_errors, recent_.bits);
    *frame.output<float>(1) = rate(recent_.frame_errors, recent_.frames);
}

} // namespace gr::pnc
