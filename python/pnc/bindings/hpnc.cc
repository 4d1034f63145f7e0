#include "bindings.h"

#include <gnuradio/pnc/core/hpnc.h>

namespace gr::pnc::bindings {
namespace {

py::tuple receive_layers(core::HpncRelay& relay,
                         const Samples& y,
                         const Samples& h_a,
                         const Samples& h_b,
                         double noise_var)
{
    const core::HpncFormat& format = relay.format();
    const int n = format.n();
    const core::Observation seen{sized(y, n), gain_of(h_a, n), gain_of(h_b, n), noise_var};
    Bits words({format.bits_ar() + format.bits_n, format.k});
    auto* out = words.mutable_data();
    return py::make_tuple(words, without_gil([&] { return relay.receive(seen, out); }));
}

Samples
modulate_layers(const core::HpncRelay& relay, int map, const Bits& network, const Bits& to_a)
{
    const core::HpncFormat& format = relay.format();
    const auto* base = sized(network, format.bits_n * format.k);
    const auto* extra = sized(to_a, format.slots() * format.bits_ra() * format.k);
    Samples symbols(format.length());
    auto* out = symbols.mutable_data();
    without_gil([&] { relay.modulate(map, base, extra, out); });
    return symbols;
}

template <class Value>
py::tuple demap_layers(
    core::HpncEnd& end, const Samples& y, const Samples& h, double noise_var, const Bits& own)
{
    const int length = end.format().length();
    const int k = end.format().k;
    const core::Observation seen{sized(y, length), gain_of(h, length), {}, noise_var};
    const auto* known = sized(own, end.own_words() * k);
    Array<Value> other({end.other_words(), k});
    Array<Value> from_relay({end.relay_words(), k});
    auto* first = other.mutable_data();
    auto* second = from_relay.mutable_data();
    without_gil([&] {
        if constexpr (std::is_same_v<Value, float>) {
            end.weigh(seen, known, first, second);
        } else {
            end.decide(seen, known, first, second);
        }
    });
    return py::make_tuple(other, from_relay);
}

std::vector<double>
integrate_detection(const core::Points& a,
                    const core::Points& b,
                    const std::vector<std::tuple<std::complex<double>, double, double>>& rows,
                    int rays,
                    bool fades)
{
    std::vector<core::DetectionCase> cases;
    cases.reserve(rows.size());
    for (const auto& [ratio, snr, weight] : rows) {
        cases.push_back({ratio, snr, weight});
    }
    return core::detection_probabilities(a, b, cases, rays, fades);
}

} // namespace

void bind_hpnc(py::module& module)
{
    using namespace core;

    module.def(
        "detection_probabilities", &integrate_detection, py::call_guard<py::gil_scoped_release>());

    py::class_<HpncFormat>(module, "HpncFormat")
        .def(py::init<Points,
                      Points,
                      Points,
                      int,
                      int,
                      std::vector<std::vector<std::uint8_t>>,
                      bool,
                      int,
                      CodePtr,
                      DecoderOptions>())
        .def("validate", &HpncFormat::validate)
        .def_property_readonly("length", &HpncFormat::length)
        .def("choose_map", &HpncFormat::choose_map);

    py::class_<HpncRelay>(module, "HpncRelay")
        .def(py::init<HpncFormat>())
        .def("receive", &receive_layers)
        .def("modulate", &modulate_layers);

    py::class_<HpncEnd>(module, "HpncEnd")
        .def(py::init<HpncFormat, End>())
        .def("invert", &HpncEnd::invert)
        .def("decide", &demap_layers<std::uint8_t>)
        .def("weigh", &demap_layers<float>);
}

} // namespace gr::pnc::bindings
