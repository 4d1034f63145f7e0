#include "ports.h"

#include <gnuradio/pnc/lattice.h>

namespace gr::pnc {

lattice_mapper::lattice_mapper(const core::Lattice& lattice)
    : frame_block("pnc_lattice_mapper", {bit_port(lattice.bits())}, {complex_port(lattice.n())}),
      lattice_(lattice),
      integers_(lattice.integers())
{
}

void lattice_mapper::process(frame& frame, int /*worker*/)
{
    lattice_.encode(frame.input<std::uint8_t>(0), integers_.data());
    lattice_.modulate(integers_.data(), frame.output<gr_complex>(0));
}

lattice_receiver::lattice_receiver(const std::string& name,
                                   std::vector<port_size> inputs,
                                   port_size output,
                                   core::LatticeDecoder decoder,
                                   double noise_var)
    : frame_block(name, std::move(inputs), {output}),
      decoder_(std::move(decoder)),
      integers_(lattice().integers()),
      messages_(lattice().coded_bits()),
      noise_var_(core::checked_noise_var(noise_var))
{
}

void lattice_receiver::set_noise_var(double noise_var)
{
    noise_var_ = core::checked_noise_var(noise_var);
}

void lattice_receiver::decode(frame& frame, std::size_t second_gain)
{
    const core::Observation observation{frame.input<gr_complex>(0),
                                        {frame.input<gr_complex>(1), true},
                                        {frame.input<gr_complex>(second_gain), true},
                                        noise_var_};
    tag_outcome(frame, decoder_.decode(observation, integers_.data(), messages_.data()));
}

lattice_relay::lattice_relay(const core::Lattice& lattice,
                             core::DecoderOptions options,
                             double noise_var)
    : lattice_receiver("pnc_lattice_relay",
                       std::vector(3, complex_port(lattice.n())),
                       complex_port(lattice.n()),
                       core::LatticeDecoder(lattice, 2, options),
                       noise_var)
{
}

void lattice_relay::process(frame& frame, int /*worker*/)
{
    decode(frame, 2);
    lattice().modulate(integers(), frame.output<gr_complex>(0));
}

lattice_end::lattice_end(const core::Lattice& lattice,
                         core::DecoderOptions options,
                         double noise_var)
    : lattice_receiver(
          "pnc_lattice_end",
          {complex_port(lattice.n()), complex_port(lattice.n()), bit_port(lattice.bits())},
          bit_port(lattice.bits()),
          core::LatticeDecoder(lattice, 1, options),
          noise_var)
{
    let_frames_wait_at(2);
}

void lattice_end::process(frame& frame, int /*worker*/)
{
    decode(frame, 1);
    lattice().subtract(
        integers(), messages(), frame.input<std::uint8_t>(2), frame.output<std::uint8_t>(0));
}

} // namespace gr::pnc
