#include "ports.h"

#include <gnuradio/pnc/hpnc.h>

namespace gr::pnc {
namespace {

/// Adds a port for these words of the format, unless there are none.
std::vector<port_size> and_words(std::vector<port_size> ports,
                                 const core::HpncFormat& format,
                                 std::int64_t words,
                                 bool soft = false)
{
    format.validate();
    if (words > 0) {
        ports.push_back(soft ? float_port(words * format.k) : bit_port(words * format.k));
    }
    return ports;
}

std::vector<port_size> end_outputs(const core::HpncEnd& end, bool soft)
{
    core::require(!soft || !end.format().code, "soft output is for the uncoded scheme");
    const auto other = and_words({}, end.format(), end.other_words(), soft);
    return and_words(other, end.format(), end.relay_words(), soft);
}

void require_same_sizes(const core::HpncFormat& x, const core::HpncFormat& y)
{
    const auto sizes = [](const core::HpncFormat& f) {
        return std::array{
            f.bits_ar(), f.bits_ab, f.bits_ba(), f.bits_ra(), f.bits_n, f.k, f.n(), f.length()};
    };
    core::require(sizes(x) == sizes(y), "the sizes of a frame cannot change");
}

} // namespace

hpnc_layers::hpnc_layers(const core::HpncFormat& format)
    : frame_block("pnc_hpnc_layers",
                  and_words(and_words({}, format, format.bits_ab), format, format.bits_ar()),
                  and_words({}, format, format.bits_ab + format.bits_ar())),
      to_b_(format.bits_ab * format.k),
      to_relay_(format.bits_ar() * format.k)
{
    core::require(to_b_ > 0 && to_relay_ > 0, "both of A's flows must have bits");
}

void hpnc_layers::process(frame& frame, int /*worker*/)
{
    const auto copy_bits = [&frame](int port, std::size_t count, std::uint8_t* out) {
        const auto* in = frame.input<std::uint8_t>(port);
        return std::transform(in, in + count, out, [](std::uint8_t byte) { return byte & 1; });
    };
    copy_bits(0, to_b_, copy_bits(1, to_relay_, frame.output<std::uint8_t>(0)));
}

hpnc_relay::hpnc_relay(const core::HpncFormat& format, double noise_var)
    : frame_block("pnc_hpnc_relay",
                  and_words(std::vector(3, complex_port(format.n())),
                            format,
                            format.slots() * format.bits_ra()),
                  and_words({complex_port(format.length())}, format, format.bits_ar())),
      relay_(format),
      noise_var_(core::checked_noise_var(noise_var)),
      words_((format.bits_ar() + format.bits_n) * format.k)
{
}

void hpnc_relay::configure(const core::HpncFormat& format, double noise_var)
{
    core::HpncRelay replacement(format);
    const lock_type lock(d_setlock);
    require_same_sizes(format, relay_.format());
    noise_var_ = core::checked_noise_var(noise_var);
    relay_ = std::move(replacement);
}

void hpnc_relay::process(frame& frame, int /*worker*/)
{
    const lock_type lock(d_setlock);
    const core::HpncFormat& format = relay_.format();
    const core::Observation seen{frame.input<gr_complex>(0),
                                 {frame.input<gr_complex>(1), true},
                                 {frame.input<gr_complex>(2), true},
                                 noise_var_};
    const int map = relay_.receive(seen, words_.data());
    const int from_a = format.bits_ar() * format.k;
    if (from_a != 0) {
        std::copy_n(words_.data(), from_a, frame.output<std::uint8_t>(1));
    }
    const auto* to_a = format.bits_ra() != 0 ? frame.input<std::uint8_t>(3) : nullptr;
    relay_.modulate(map, &words_[from_a], to_a, frame.output<gr_complex>(0));
}

hpnc_demapper::hpnc_demapper(const core::HpncFormat& format,
                             core::End end,
                             bool soft,
                             double noise_var)
    : frame_block("pnc_hpnc_demapper",
                  and_words(std::vector(2, complex_port(format.length())),
                            format,
                            core::HpncEnd(format, end).own_words()),
                  end_outputs({format, end}, soft)),
      end_(end),
      soft_(soft),
      demapper_(format, end),
      noise_var_(core::checked_noise_var(noise_var))
{
    let_frames_wait_at(2);
}

void hpnc_demapper::configure(const core::HpncFormat& format, double noise_var)
{
    core::HpncEnd replacement(format, end_);
    const lock_type lock(d_setlock);
    require_same_sizes(format, demapper_.format());
    noise_var_ = core::checked_noise_var(noise_var);
    demapper_ = std::move(replacement);
}

void hpnc_demapper::process(frame& frame, int /*worker*/)
{
    const lock_type lock(d_setlock);
    const core::Observation seen{
        frame.input<gr_complex>(0), {frame.input<gr_complex>(1), true}, {}, noise_var_};
    const auto* own = frame.input<std::uint8_t>(2);
    const bool hears_relay = demapper_.relay_words() != 0;
    if (soft_) {
        demapper_.weigh(
            seen, own, frame.output<float>(0), hears_relay ? frame.output<float>(1) : nullptr);
    } else {
        demapper_.decide(seen,
                         own,
                         frame.output<std::uint8_t>(0),
                         hears_relay ? frame.output<std::uint8_t>(1) : nullptr);
    }
}

} // namespace gr::pnc
