#pragma once

// The blocks of a source, and of a single coded link. Bits are unpacked, one a byte.

#include <gnuradio/pnc/core/broadcast.h>
#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

/// k bits in, n bits out. With `words_per_interleaver`, an RA code gets a new interleaver after
/// every so many words.
class encoder : public frame_block
{
public:
    explicit encoder(core::CodePtr code, int words_per_interleaver = 0);

private:
    void process(frame& frame, int worker) override;

    const core::CodePtr code_;
    const int words_per_interleaver_;
};

/// n LLRs in, k bits out, tagged with iterations and convergence.
class decoder : public frame_block
{
public:
    decoder(core::CodePtr code, core::DecoderOptions options);

    void set_options(core::DecoderOptions options);

private:
    void process(frame& frame, int worker) override;

    const core::CodePtr code_;
    core::BinaryDecoder decoder_;
};

/// One word of n bits per bit of the constellation in, n symbols out.
class mapper : public frame_block
{
public:
    mapper(core::Points points, int n);

    /// The number of points must stay the same.
    void set_points(core::Points points);

private:
    void process(frame& frame, int worker) override;

    core::Points points_;
    const int n_;
};

} // namespace gr::pnc
