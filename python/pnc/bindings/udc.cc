#include "bindings.h"

#include <gnuradio/pnc/core/udc.h>

namespace gr::pnc::bindings {
namespace {

using core::UdcFormat;

core::DigitPacking packing_of(const UdcFormat& format, int user)
{
    core::require(user >= 0 && user < format.users(), "there is no such user");
    return format.packing(user);
}

Bits pack_indices(const UdcFormat& format, int user, const Bits& bits)
{
    const auto packing = packing_of(format, user);
    Bits indices(format.k);
    packing.pack(sized(bits, packing.bits()), indices.mutable_data());
    return indices;
}

Bits unpack_indices(const UdcFormat& format, int user, const Bits& indices)
{
    const auto packing = packing_of(format, user);
    Bits bits(packing.bits());
    packing.unpack(sized(indices, format.k), bits.mutable_data());
    return bits;
}

Samples modulate_indices(const UdcFormat& format, int user, const Bits& indices)
{
    packing_of(format, user);
    Samples symbols(format.n());
    format.modulate(user, sized(indices, format.k), symbols.mutable_data());
    return symbols;
}

py::tuple receive_sum(const UdcFormat& format, const Samples& y, const std::vector<Samples>& rows)
{
    std::vector<core::Gain> gains;
    gains.reserve(rows.size());
    for (const auto& row : rows) {
        gains.push_back(gain_of(row, format.n()));
    }
    const auto* samples = sized(y, format.n());
    Bits indices({format.users(), format.k});
    Samples broadcast(format.length());
    auto* first = indices.mutable_data();
    auto* second = broadcast.mutable_data();
    without_gil([&] { core::udc_receive(format, samples, gains, first, second); });
    return py::make_tuple(indices, broadcast);
}

Bits recover_indices(
    const UdcFormat& format, int user, const Samples& y, const Samples& h, const Bits& own)
{
    const auto* samples = sized(y, format.length());
    const auto gain = gain_of(h, format.length());
    const auto* known = sized(own, format.k);
    Bits indices({format.users(), format.k});
    auto* out = indices.mutable_data();
    without_gil([&] { core::udc_recover(format, user, samples, gain, known, out); });
    return indices;
}

} // namespace

void bind_udc(py::module& module)
{
    using core::UdcMethod, core::UdcMode;

    py::enum_<UdcMode>(module, "UdcMode").value("af", UdcMode::af).value("df", UdcMode::df);
    py::enum_<UdcMethod>(module, "UdcMethod")
        .value("auto", UdcMethod::automatic)
        .value("search", UdcMethod::search)
        .value("recursion", UdcMethod::recursion);

    py::class_<UdcFormat>(module, "UdcFormat")
        .def(py::init<std::vector<std::vector<std::uint64_t>>,
                      int,
                      bool,
                      core::Points,
                      UdcMode,
                      bool,
                      UdcMethod,
                      int>())
        .def("validate", &UdcFormat::validate)
        .def_property_readonly("n", &UdcFormat::n)
        .def_property_readonly("length", &UdcFormat::length)
        .def("bits",
             [](const UdcFormat& format, int user) { return packing_of(format, user).bits(); })
        .def("pack", &pack_indices)
        .def("unpack", &unpack_indices)
        .def("modulate", &modulate_indices)
        .def("receive", &receive_sum)
        .def("recover", &recover_indices);
}

} // namespace gr::pnc::bindings
