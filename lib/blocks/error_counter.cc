#include "ports.h"

#include <gnuradio/pnc/error_counter.h>

#include <cmath>

namespace gr::pnc {

error_counter::error_counter(int frame_bits, int window)
    : error_counter("pnc_error_counter", 2, frame_bits, window)
{
}

error_counter::error_counter(const std::string& name, int inputs, int frame_bits, int window)
    : frame_block(
          name, std::vector(inputs, bit_port(frame_bits)), std::vector(2, float_port(1)), 0),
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

void error_counter::add_missed(std::uint64_t frames)
{
    const lock_type lock(d_setlock);
    total_.missed += frames;
}

void error_counter::process(frame& frame, int /*worker*/)
{
    compare(frame, frame.input<std::uint8_t>(1));
}

// A weak signal leaves fewer bits wrong than this, or else nobody would measure it.
void error_counter::hint_if_unrelated()
{
    const double rate = static_cast<double>(total_.bit_errors) / static_cast<double>(total_.bits);
    if (has_hinted_ || total_.frames < 8 || total_.bits < 10000 || std::abs(rate - 0.5) > 0.03) {
        return;
    }
    has_hinted_ = true;
    d_logger->warn("half of the bits are wrong, as if these were not the bits that were sent. "
                   "Check the seeds, and that nothing shifts the stream: GNU Radio's Channel Model "
                   "does by three samples, so put it between numbered OFDM burst blocks");
}

void error_counter::compare(frame& frame, const std::uint8_t* sent)
{
    const auto* received = frame.input<std::uint8_t>(0);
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
    hint_if_unrelated();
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
