#include "ports.h"

#include <gnuradio/pnc/coding.h>
#include <gnuradio/pnc/core/mapper.h>

namespace gr::pnc {

encoder::encoder(core::CodePtr code, int words_per_interleaver)
    : frame_block("pnc_encoder", {bit_port(k_of(code))}, {bit_port(n_of(code))}),
      code_(std::move(code)),
      words_per_interleaver_(words_per_interleaver)
{
    if (words_per_interleaver_ > 0) {
        ra_code_of(code_);
    }
}

void encoder::process(frame& frame, int /*worker*/)
{
    const auto code = words_per_interleaver_ > 0
                          ? ra_code_of(code_).for_packet(frame.number() / words_per_interleaver_)
                          : code_;
    code->encode(frame.input<std::uint8_t>(0), frame.output<std::uint8_t>(0));
}

decoder::decoder(core::CodePtr code, core::DecoderOptions options)
    : frame_block("pnc_decoder", {float_port(n_of(code))}, {bit_port(k_of(code))}),
      code_(std::move(code)),
      decoder_(code_, options)
{
}

void decoder::set_options(core::DecoderOptions options)
{
    core::BinaryDecoder replacement(code_, options);
    const lock_type lock(d_setlock);
    decoder_ = std::move(replacement);
}

void decoder::process(frame& frame, int /*worker*/)
{
    const lock_type lock(d_setlock);
    tag_outcome(frame, decoder_.decode(frame.input<float>(0), frame.output<std::uint8_t>(0)));
}

mapper::mapper(core::Points points, int n)
    : frame_block(
          "pnc_mapper", {bit_port(std::int64_t{n} * core::label_bits(points))}, {complex_port(n)}),
      points_(std::move(points)),
      n_(n)
{
}

void mapper::set_points(core::Points points)
{
    const lock_type lock(d_setlock);
    core::require(points.size() == points_.size(), "the number of points cannot change");
    points_ = std::move(points);
}

void mapper::process(frame& frame, int /*worker*/)
{
    const lock_type lock(d_setlock);
    core::map_words(points_, frame.input<std::uint8_t>(0), n_, frame.output<gr_complex>(0));
}

} // namespace gr::pnc
