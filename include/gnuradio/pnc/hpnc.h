#pragma once

// The blocks of H-PNC. A flow without bits has no port.

#include <gnuradio/pnc/core/hpnc.h>
#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

/// A's two flows as the words of its symbols. Inputs the bits for B and those for the relay, which
/// leave first. The stock Stream Mux would keep its place over a restart.
class hpnc_layers : public frame_block
{
public:
    explicit hpnc_layers(const core::HpncFormat& format);

private:
    void process(frame& frame, int worker) override;

    const int to_b_;
    const int to_relay_;
};

/// Inputs y, h_a, h_b and the bits for A. Outputs the broadcast and the bits from A.
class hpnc_relay : public frame_block
{
public:
    explicit hpnc_relay(const core::HpncFormat& format, double noise_var = 1);

    /// The sizes must stay the same.
    void configure(const core::HpncFormat& format, double noise_var);

private:
    void process(frame& frame, int worker) override;

    core::HpncRelay relay_;
    double noise_var_;
    std::vector<std::uint8_t> words_;
};

/// Inputs y, h and the bits sent to the other end. Outputs the other end's bits and, at A, the
/// relay's; as LLRs if `soft`.
class hpnc_demapper : public frame_block
{
public:
    hpnc_demapper(const core::HpncFormat& format, core::End end, bool soft, double noise_var = 1);

    /// The sizes must stay the same.
    void configure(const core::HpncFormat& format, double noise_var);

private:
    void process(frame& frame, int worker) override;

    const core::End end_;
    const bool soft_;
    core::HpncEnd demapper_;
    double noise_var_;
};

} // namespace gr::pnc
