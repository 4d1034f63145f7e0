#include "bindings.h"

#include <gnuradio/pnc/core/lattice.h>
#include <gnuradio/pnc/core/loaded_lattice.h>

namespace gr::pnc::bindings {
namespace {

using core::Lattice, core::LatticeDecoder, core::LoadedLattice;

Bits lattice_encode(const Lattice& lattice, const Bits& bits)
{
    Bits integers({2, lattice.n()});
    lattice.encode(sized(bits, lattice.bits()), integers.mutable_data());
    return integers;
}

Samples lattice_modulate(const Lattice& lattice, const Bits& integers)
{
    Samples symbols(lattice.n());
    lattice.modulate(sized(integers, lattice.integers()), symbols.mutable_data());
    return symbols;
}

Bits lattice_subtract(const Lattice& lattice,
                      const Bits& sums,
                      const Bits& messages,
                      const Bits& own)
{
    Bits other(lattice.bits());
    lattice.subtract(sized(sums, lattice.integers()),
                     sized(messages, lattice.coded_bits()),
                     sized(own, lattice.bits()),
                     other.mutable_data());
    return other;
}

Floats lattice_llrs(
    LatticeDecoder& decoder, const Samples& y, const Samples& h_a, const Samples& h_b, double noise)
{
    const int n = decoder.lattice().n();
    const auto& llrs = decoder.llrs({sized(y, n), gain_of(h_a, n), gain_of(h_b, n), noise});
    return Floats({2, n}, llrs.data());
}

py::tuple lattice_decode(
    LatticeDecoder& decoder, const Samples& y, const Samples& h_a, const Samples& h_b, double noise)
{
    const int n = decoder.lattice().n();
    const core::Observation observation{sized(y, n), gain_of(h_a, n), gain_of(h_b, n), noise};
    Bits integers({2, n});
    Bits messages({2, decoder.lattice().code()->k()});
    auto* integers_out = integers.mutable_data();
    auto* messages_out = messages.mutable_data();
    const auto outcome =
        without_gil([&] { return decoder.decode(observation, integers_out, messages_out); });
    return py::make_tuple(integers, messages, outcome.iterations, outcome.converged);
}

py::ssize_t bytes_of_bodies(const LoadedLattice& lattice)
{
    return static_cast<py::ssize_t>(lattice.bodies()) * lattice.body_bytes();
}

Samples
loaded_modulate(const LoadedLattice& lattice, int sender, const Bits& coded, const Bits& bodies)
{
    Samples symbols(lattice.symbols());
    lattice.modulate(sender,
                     sized(coded, lattice.integers()),
                     sized(bodies, bytes_of_bodies(lattice)),
                     symbols.mutable_data());
    return symbols;
}

py::tuple loaded_locate(const LoadedLattice& lattice,
                        const Samples& y,
                        const Samples& h_a,
                        const Samples& h_b)
{
    const int n = lattice.symbols();
    Floats positions(lattice.integers());
    Floats llrs(lattice.integers());
    lattice.locate(
        sized(y, n), sized(h_a, n), sized(h_b, n), positions.mutable_data(), llrs.mutable_data());
    return py::make_tuple(positions, llrs);
}

py::tuple loaded_slice(const LoadedLattice& lattice, const Floats& positions, const Bits& coded)
{
    Bits bodies({lattice.bodies(), lattice.body_bytes()});
    Floats residuals(lattice.integers());
    lattice.slice(sized(positions, lattice.integers()),
                  sized(coded, lattice.integers()),
                  bodies.mutable_data(),
                  residuals.mutable_data());
    return py::make_tuple(bodies, residuals);
}

Bits loaded_subtract(
    const LoadedLattice& lattice, int body, const Bits& sums, const Bits& own, const Bits& carries)
{
    Bits other(lattice.body_bytes());
    lattice.subtract(body,
                     sized(sums, lattice.body_bytes()),
                     sized(own, lattice.body_bytes()),
                     sized(carries, lattice.integers()),
                     other.mutable_data());
    return other;
}

} // namespace

void bind_lattice(py::module& module)
{
    py::class_<Lattice>(module, "Lattice")
        .def(py::init<core::CodePtr, int>())
        .def_property_readonly("bits", &Lattice::bits)
        .def_property_readonly("spacing", &Lattice::spacing)
        .def("encode", &lattice_encode)
        .def("modulate", &lattice_modulate)
        .def("subtract", &lattice_subtract);

    py::class_<LatticeDecoder>(module, "LatticeDecoder")
        .def(py::init<Lattice, int, core::DecoderOptions>())
        .def("llrs", &lattice_llrs)
        .def("decode", &lattice_decode);

    py::class_<LoadedLattice>(module, "LoadedLattice")
        .def(py::init([](const Bits& bits, int integers, int body_bytes) {
            return LoadedLattice(bits.data(), static_cast<int>(bits.size()), integers, body_bytes);
        }))
        .def_property_readonly("bounds", &LoadedLattice::bounds)
        .def("modulate", &loaded_modulate)
        .def("locate", &loaded_locate)
        .def("slice", &loaded_slice)
        .def("subtract", &loaded_subtract);
}

} // namespace gr::pnc::bindings
