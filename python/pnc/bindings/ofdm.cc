#include "bindings.h"

#include <gnuradio/pnc/core/ofdm.h>
#include <gnuradio/pnc/core/preamble_search.h>

namespace gr::pnc::bindings {
namespace {

using Indices = Array<std::int32_t>;

template <class T>
std::vector<T> vector_of(const Array<T>& array)
{
    return {array.data(), array.data() + array.size()};
}

/// A property that shows a vector as an array, which keeps the vector's owner alive.
template <class Owner, class T>
auto view_of(std::vector<T> Owner::*member)
{
    return [member](const py::object& owner) {
        const auto& values = owner.cast<const Owner&>().*member;
        return Array<T>(values.size(), values.data(), owner);
    };
}

core::KnownCells
known_cells(const Indices& symbol, const Indices& carrier, const Samples& values, int training)
{
    return {vector_of(symbol), vector_of(carrier), vector_of(values), training};
}

core::BurstLayout burst_layout(int carriers,
                               int prefix,
                               const Samples& basis,
                               int symbols,
                               const std::vector<core::KnownCells>& known,
                               const Indices& data,
                               const Samples& scrambler)
{
    core::BurstLayout layout{{carriers, prefix, vector_of(basis)},
                             symbols,
                             known,
                             vector_of(data),
                             vector_of(scrambler)};
    layout.validate();
    return layout;
}

Samples modulate_burst(const core::BurstLayout& layout,
                       int sender,
                       const Samples& data,
                       float amplitude,
                       double offset)
{
    Samples burst(layout.length());
    const auto* in = data.data();
    const auto count = static_cast<int>(data.size());
    auto* out = burst.mutable_data();
    without_gil([&] { core::modulate(layout, sender, in, count, amplitude, offset, out); });
    return burst;
}

core::Reception demodulate_burst(const core::BurstLayout& layout,
                                 const std::vector<int>& senders,
                                 const core::History& history,
                                 std::int64_t start,
                                 double offset)
{
    return core::demodulate(layout, senders, history.read(start, layout.length()), offset);
}

core::Correlator
correlator(const std::vector<Samples>& references, const std::vector<int>& groups, int step)
{
    std::vector<std::vector<core::Sample>> rows(references.size());
    std::transform(references.begin(), references.end(), rows.begin(), vector_of<core::Sample>);
    return {rows, groups, step};
}

} // namespace

void bind_ofdm(py::module& module)
{
    using namespace core;
    const auto released = py::call_guard<py::gil_scoped_release>();

    py::class_<KnownCells>(module, "KnownCells").def(py::init(&known_cells));

    py::class_<Arrival>(module, "Arrival")
        .def_property_readonly("gains", view_of(&Arrival::gains))
        .def_property_readonly("response", view_of(&Arrival::response))
        .def_readonly("snr", &Arrival::snr)
        .def_readonly("offset", &Arrival::offset)
        .def_readonly("walk", &Arrival::walk);

    py::class_<Reception>(module, "Reception")
        .def_property_readonly("y", view_of(&Reception::y))
        .def_property_readonly("noise", view_of(&Reception::noise))
        .def_readonly("arrivals", &Reception::arrivals)
        .def_readonly("disturbed", &Reception::disturbed)
        .def_readonly("clipped", &Reception::clipped);

    py::class_<History>(module, "History")
        .def(py::init<int, int>())
        .def_property_readonly("end", &History::end)
        .def("append",
             [](History& history, const Samples& chunk) {
                 history.append(chunk.data(), static_cast<int>(chunk.size()));
             })
        .def("read", [](const History& history, std::int64_t start, int count) {
            const Sample* samples = history.read(start, count);
            return Samples(count, samples);
        });

    py::class_<BurstLayout>(module, "BurstLayout")
        .def(py::init(&burst_layout))
        .def("modulate", &modulate_burst)
        .def("demodulate", &demodulate_burst, released)
        .def("equalise",
             [](const BurstLayout& layout, const std::vector<int>& senders, const Samples& grid) {
                 return equalise(layout, senders, vector_of(grid));
             });

    py::class_<Peak>(module, "Peak")
        .def(py::init<std::int64_t, int, float>())
        .def_readonly("position", &Peak::position)
        .def_readonly("reference", &Peak::reference)
        .def_readonly("strength", &Peak::strength)
        .def_readonly("offset", &Peak::offset);

    py::class_<Correlator>(module, "Correlator")
        .def(py::init(&correlator))
        .def("tune", &Correlator::tune)
        .def("widen", &Correlator::widen)
        .def("rest_until", &Correlator::rest_until)
        .def("scan", &Correlator::scan, released);
}

} // namespace gr::pnc::bindings
