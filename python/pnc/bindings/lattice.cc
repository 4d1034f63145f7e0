#include "bindings.h"

#include <gnuradio/pnc/lattice.h>

namespace gr::pnc::bindings {
namespace {

using core::Lattice, core::LatticeDecoder;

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

    BlockClass<lattice_mapper>(module, "lattice_mapper").def(py::init<Lattice>());

    BlockClass<lattice_relay>(module, "lattice_relay")
        .def(py::init<Lattice, core::DecoderOptions, double>())
        .def("set_noise_var", &lattice_relay::set_noise_var);

    BlockClass<lattice_end>(module, "lattice_end")
        .def(py::init<Lattice, core::DecoderOptions, double>())
        .def("set_noise_var", &lattice_end::set_noise_var);
}

} // namespace gr::pnc::bindings
