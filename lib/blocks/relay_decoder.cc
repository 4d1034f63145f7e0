#include "ports.h"

#include <gnuradio/pnc/core/likelihoods.h>
#include <gnuradio/pnc/relay_decoder.h>

namespace gr::pnc {
namespace {

std::vector<port_size> inputs_of(std::int64_t n, const core::RelayPlan& plan, int antennas)
{
    core::require(antennas >= 0 && antennas <= core::max_antennas && plan.streams() > 0,
                  "a relay has 1 to 4 antennas");
    const auto labels = static_cast<std::int64_t>(plan.stages[0].alphabet.state_of_label.size());
    return antennas == 0 ? std::vector{float_port(n * labels)}
                         : std::vector(std::size_t{3} * antennas, complex_port(n));
}

void check_rule(const core::RelayPlan& plan, int antennas)
{
    core::require(
        antennas == 1 || plan.rule == core::MapRule::posterior,
        "the mapping distance needs the gains of one antenna; use adaptive, or name a map");
}

} // namespace

relay_decoder::relay_decoder(core::CodePtr code,
                             const core::RelayPlan& plan,
                             core::DecoderOptions options,
                             double noise_var,
                             int threads,
                             relay_ports ports)
    : frame_block("pnc_relay_decoder",
                  inputs_of(n_of(code), plan, ports.antennas),
                  {(ports.soft ? float_port : bit_port)(plan.streams() * k_of(code)),
                   float_port(1),
                   float_port(1)},
                  1,
                  threads),
      code_(std::move(code)),
      ports_(ports),
      options_(options)
{
    check_rule(plan, ports.antennas);
    if (ports.new_interleaver) {
        ra_code_of(code_);
    }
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
    check_rule(plan, ports_.antennas);
    for (auto& decoder : decoders_) {
        decoder = std::make_shared<core::RelayDecoder>(code_, plan, options);
    }
    options_ = options;
}

void relay_decoder::set_noise_var(double noise_var)
{
    const lock_type lock(d_setlock);
    noise_var_ = core::checked_noise_var(noise_var);
}

void relay_decoder::process(frame& frame, int worker)
{
    lock_type lock(d_setlock);
    auto decoder = decoders_[worker];
    const auto options = options_;
    std::vector<core::Observation> antennas;
    antennas.reserve(ports_.antennas);
    for (int port = 0; port < 3 * ports_.antennas; port += 3) {
        antennas.push_back({frame.input<gr_complex>(port),
                            {frame.input<gr_complex>(port + 1), true},
                            {frame.input<gr_complex>(port + 2), true},
                            noise_var_});
    }
    lock.unlock();

    if (ports_.new_interleaver) {
        decoder = std::make_shared<core::RelayDecoder>(
            ra_code_of(code_).for_packet(frame.number()), decoder->plan(), options);
    }
    // LLRs take more room than bits, and replace them.
    auto* bits = frame.output<std::uint8_t>(0);
    const auto outcome = antennas.empty() ? decoder->decode_likelihoods(frame.input<float>(0), bits)
                                          : decoder->decode(antennas, bits);
    if (ports_.soft) {
        decoder->llrs(frame.output<float>(0));
    }
    const int map = decoder->plan().map_numbers[outcome.map];
    frame.set_tag(tags::map, pmt::from_long(map));
    tag_outcome(frame, outcome);
    *frame.output<float>(1) = static_cast<float>(map);
    *frame.output<float>(2) = static_cast<float>(outcome.iterations);
}

} // namespace gr::pnc
