#pragma once

#include <gnuradio/pnc/core/lattice.h>
#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

/// From a frame's bits to its n symbols.
class lattice_mapper : public frame_block
{
public:
    explicit lattice_mapper(const core::Lattice& lattice);

private:
    void process(frame& frame, int worker) override;

    const core::Lattice lattice_;
    std::vector<std::uint8_t> integers_;
};

/// What the relay and the ends have in common.
class lattice_receiver : public frame_block
{
public:
    void set_noise_var(double noise_var);

protected:
    lattice_receiver(const std::string& name,
                     std::vector<port_size> inputs,
                     port_size output,
                     core::LatticeDecoder decoder,
                     double noise_var);

    /// y is input 0, and the gains are input 1 and this one.
    void decode(frame& frame, std::size_t second_gain);

    const core::Lattice& lattice() const { return decoder_.lattice(); }
    const std::uint8_t* integers() const { return integers_.data(); }
    const std::uint8_t* messages() const { return messages_.data(); }

private:
    core::LatticeDecoder decoder_;
    std::vector<std::uint8_t> integers_;
    std::vector<std::uint8_t> messages_;
    std::atomic<double> noise_var_;
};

/// From y, h_a and h_b to the symbols of the sum modulo the levels.
class lattice_relay : public lattice_receiver
{
public:
    lattice_relay(const core::Lattice& lattice, core::DecoderOptions options, double noise_var = 1);

private:
    void process(frame& frame, int worker) override;
};

/// From y, h and the own bits to the other end's bits.
class lattice_end : public lattice_receiver
{
public:
    lattice_end(const core::Lattice& lattice, core::DecoderOptions options, double noise_var = 1);

private:
    void process(frame& frame, int worker) override;
};

} // namespace gr::pnc
