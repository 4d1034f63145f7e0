#include "ports.h"

#include <gnuradio/pnc/relay_decoder.h>

namespace gr::pnc {

relay_decoder::relay_decoder(core::CodePtr code,
                             const core::RelayPlan& plan,
                             core::DecoderOptions options,
                             double noise_var,
                             int threads)
    : frame_block("pnc_relay_decoder",
                  std::vector(3, complex_port(n_of(code))),
                  {bit_port(plan.streams() * k_of(code)), float_port(1), float_port(1)},
                  1,
                  threads),
      code_(std::move(code))
{
    set_noise_var(noise_var);
    // The scheduler sizes upstream buffers by this rate. With room for whole frames those blocks
    // wake less often, and leave the cores to the decoders.
    set_relative_rate(1, std::min(std::int64_t{3} * code_->n(), std::int64_t{1} << 18));
    for (int thread = 0; thread < threads; ++thread) {
        decoders_.push_back(std::make_shared<core::RelayDecoder>(code_, plan, options));
    }
}

void relay_decoder::configure(const core::RelayPlan& plan, core::DecoderOptions options)
{
    const lock_type lock(d_setlock);
    core::require(plan.streams() == decoders_[0]->plan().streams(),
                  "the number of streams cannot change");
    for (auto& decoder : decoders_) {
        decoder = std::make_shared<core::RelayDecoder>(code_, plan, options);
    }
}

void relay_decoder::set_noise_var(double noise_var)
{
    const lock_type lock(d_setlock);
    noise_var_ = core::checked_noise_var(noise_var);
}

void relay_decoder::process(frame& frame, int worker)
{
    lock_type lock(d_setlock);
    const auto decoder = decoders_[worker];
    const core::Observation observation{frame.input<gr_complex>(0),
                                        {frame.input<gr_complex>(1), true},
                                        {frame.input<gr_complex>(2), true},
                                        noise_var_};
    lock.unlock();

    const auto outcome = decoder->decode(observation, frame.output<std::uint8_t>(0));
    const int map = decoder->plan().map_numbers[outcome.map];
    frame.set_tag(tags::map, pmt::from_long(map));
    tag_outcome(frame, outcome);
    *frame.output<float>(1) = static_cast<float>(map);
    *frame.output<float>(2) = static_cast<float>(outcome.iterations);
}

} // namespace gr::pnc
