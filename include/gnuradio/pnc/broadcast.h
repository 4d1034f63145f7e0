#pragma once

// The blocks of the broadcast stage. Where there are several maps, the blocks that take bits or
// LLRs need the map's tag on input 0.

#include <gnuradio/pnc/core/end_decoder.h>
#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

/// Network-coded bits in, the relay's BPSK frame out. The map goes on in the header, not as a tag.
class broadcast_mapper : public frame_block
{
public:
    explicit broadcast_mapper(core::BroadcastFormat format);

private:
    void process(frame& frame, int worker) override;

    const core::BroadcastFormat format_;
};

/// Inputs y and h. Puts out the LLRs of the codewords, tagged with the map read from the header.
class broadcast_demapper : public frame_block
{
public:
    explicit broadcast_demapper(core::BroadcastFormat format, double noise_var = 1);

    void set_noise_var(double noise_var);

private:
    void process(frame& frame, int worker) override;

    const core::BroadcastFormat format_;
    std::atomic<double> noise_var_ = 1;
    std::vector<float> header_;
};

/// Inputs: decoded network-coded bits, and this end's own bits. Puts out the other end's.
class recovery : public frame_block
{
public:
    recovery(const core::BroadcastFormat& format, core::End end);

private:
    void process(frame& frame, int worker) override;

    const core::EndDecoder decoder_;
};

/// Inputs: the demapper's LLRs, and this end's own bits as side information. Puts out the other
/// end's bits, tagged with iterations and convergence.
class end_decoder : public frame_block
{
public:
    end_decoder(const core::BroadcastFormat& format, core::End end, core::DecoderOptions options);

    void set_options(core::DecoderOptions options);

private:
    void process(frame& frame, int worker) override;

    const core::BroadcastFormat format_;
    const core::End end_;
    core::EndDecoder decoder_;
};

} // namespace gr::pnc
