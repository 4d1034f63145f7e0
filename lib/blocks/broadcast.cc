#include "ports.h"

#include <gnuradio/pnc/broadcast.h>

namespace gr::pnc {
namespace {

int tagged_map(const frame& frame, const core::BroadcastFormat& format)
{
    if (format.map_count() == 1) {
        return 1;
    }
    const auto value = frame.find_tag(tags::map);
    core::require(pmt::is_integer(value),
                  "a frame came without its pnc_map tag; input 0 must come from a Relay Decoder "
                  "or a BC Demapper with the same code and modulations");
    return static_cast<int>(pmt::to_long(value));
}

port_size own_port(const core::BroadcastFormat& format, core::End end)
{
    return bit_port((end == core::End::a ? format.bits_a() : format.bits_b()) *
                    k_of(format.code()));
}

port_size other_port(const core::BroadcastFormat& format, core::End end)
{
    return own_port(format, end == core::End::a ? core::End::b : core::End::a);
}

port_size network_port(const core::BroadcastFormat& format)
{
    return bit_port(format.streams() * k_of(format.code()));
}

port_size llr_port(const core::BroadcastFormat& format)
{
    return float_port(format.streams() * n_of(format.code()));
}

} // namespace

broadcast_mapper::broadcast_mapper(core::BroadcastFormat format)
    : frame_block("pnc_broadcast_mapper", {network_port(format)}, {complex_port(format.length())}),
      format_(std::move(format))
{
}

void broadcast_mapper::process(frame& frame, int /*worker*/)
{
    format_.modulate(
        tagged_map(frame, format_), frame.input<std::uint8_t>(0), frame.output<gr_complex>(0));
    for (const char* key : {tags::map, tags::iterations, tags::converged}) {
        frame.drop_tag(key);
    }
}

broadcast_demapper::broadcast_demapper(core::BroadcastFormat format, double noise_var)
    : frame_block("pnc_broadcast_demapper",
                  std::vector(2, complex_port(format.length())),
                  {llr_port(format)}),
      format_(std::move(format)),
      header_(format_.header_length())
{
    set_noise_var(noise_var);
}

void broadcast_demapper::set_noise_var(double noise_var)
{
    noise_var_ = core::checked_noise_var(noise_var);
}

void broadcast_demapper::process(frame& frame, int /*worker*/)
{
    const auto* y = frame.input<gr_complex>(0);
    const auto* h = frame.input<gr_complex>(1);
    const int skip = format_.header_length();
    core::bpsk_llrs(y, {h, true}, noise_var_, skip, header_.data());
    core::bpsk_llrs(
        y + skip, {h + skip, true}, noise_var_, format_.length() - skip, frame.output<float>(0));
    frame.set_tag(tags::map, pmt::from_long(format_.read_header(header_.data())));
}

recovery::recovery(const core::BroadcastFormat& format, core::End end)
    : frame_block(
          "pnc_recovery", {network_port(format), own_port(format, end)}, {other_port(format, end)}),
      decoder_(format, end, {})
{
    let_frames_wait_at(1);
}

void recovery::process(frame& frame, int /*worker*/)
{
    decoder_.recover(tagged_map(frame, decoder_.format()),
                     frame.input<std::uint8_t>(0),
                     frame.input<std::uint8_t>(1),
                     frame.output<std::uint8_t>(0));
}

end_decoder::end_decoder(const core::BroadcastFormat& format,
                         core::End end,
                         core::DecoderOptions options)
    : frame_block(
          "pnc_end_decoder", {llr_port(format), own_port(format, end)}, {other_port(format, end)}),
      format_(format),
      end_(end),
      decoder_(format, end, options)
{
    let_frames_wait_at(1);
}

void end_decoder::set_options(core::DecoderOptions options)
{
    core::EndDecoder replacement(format_, end_, options);
    const lock_type lock(d_setlock);
    decoder_ = std::move(replacement);
}

void end_decoder::process(frame& frame, int /*worker*/)
{
    const lock_type lock(d_setlock);
    tag_outcome(frame,
                decoder_.decode(tagged_map(frame, format_),
                                frame.input<float>(0),
                                frame.input<std::uint8_t>(1),
                                frame.output<std::uint8_t>(0)));
}

} // namespace gr::pnc
