#include "ports.h"

#include <gnuradio/pnc/superposition_channel.h>

namespace gr::pnc {
namespace {

std::vector<port_size> signal_ports(const core::Channel& channel, int extra, int frame_length)
{
    channel.validate();
    std::vector<port_size> ports(channel.snr_db.size() + extra, complex_port(frame_length));
    return ports;
}

} // namespace

superposition_channel::superposition_channel(core::Channel channel, int frame_length)
    : frame_block("pnc_superposition_channel",
                  signal_ports(channel, 0, frame_length),
                  signal_ports(channel, 1, frame_length)),
      channel_(std::move(channel)),
      frame_length_(frame_length)
{
}

core::Channel superposition_channel::channel()
{
    const lock_type lock(d_setlock);
    return channel_;
}

void superposition_channel::set_channel(core::Channel channel)
{
    channel.validate();
    const lock_type lock(d_setlock);
    core::require(channel.snr_db.size() == channel_.snr_db.size(),
                  "the number of sources cannot change");
    channel_ = std::move(channel);
}

double superposition_channel::power()
{
    const lock_type lock(d_setlock);
    return power_;
}

void superposition_channel::process(frame& frame, int /*worker*/)
{
    const core::Channel now = channel();
    std::vector<const gr_complex*> sources;
    std::vector<gr_complex*> gains;
    for (std::size_t source = 0; source < now.snr_db.size(); ++source) {
        sources.push_back(frame.input<gr_complex>(source));
        gains.push_back(frame.output<gr_complex>(source + 1));
    }
    const double used =
        now.apply(draws_++, sources, frame_length_, frame.output<gr_complex>(0), gains);
    const lock_type lock(d_setlock);
    power_ += (used - power_) / static_cast<double>(draws_);
}

} // namespace gr::pnc
