#pragma once

#include <gnuradio/pnc/core/channel.h>
#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

/// One input per source. Output 0 is their noisy sum, and the optional outputs after it are the
/// sources' true gains. With one source it is a plain link.
class superposition_channel : public frame_block
{
public:
    superposition_channel(core::Channel channel, int frame_length);

    core::Channel channel();

    /// Holds from the next frame on. The number of sources must stay the same.
    void set_channel(core::Channel channel);

    /// The sources' mean power so far, which precoding raises above 1.
    double power();

private:
    void process(frame& frame, int worker) override;

    core::Channel channel_;
    const int frame_length_;
    double power_ = 1;
    std::uint64_t draws_ = 0; ///< goes on over restarts, or each would repeat the same noise
};

} // namespace gr::pnc
