#include "bindings.h"

#include <gnuradio/pnc/core/broadcast.h>
#include <gnuradio/pnc/core/channel.h>
#include <gnuradio/pnc/core/demapper.h>
#include <gnuradio/pnc/core/mapper.h>
#include <gnuradio/pnc/core/pattern.h>
#include <gnuradio/pnc/core/propagation.h>

namespace gr::pnc::bindings {
namespace {

Samples map_bits(const core::Points& points, const Bits& words, int n)
{
    const auto* in = sized(words, py::ssize_t{n} * core::label_bits(points, core::max_grid_points));
    Samples symbols(n);
    auto* out = symbols.mutable_data();
    without_gil([&] { core::map_words(points, in, n, out); });
    return symbols;
}

py::tuple superpose(const core::Channel& channel, std::uint64_t frame, const Samples& sent)
{
    channel.validate();
    const auto count = static_cast<py::ssize_t>(channel.snr_db.size());
    const py::ssize_t n = sent.size() / count;
    const auto* first = sized(sent, count * n);
    Samples y(n);
    Samples gains({count, n});
    std::vector<const core::Sample*> sources;
    std::vector<core::Sample*> gain_rows;
    for (py::ssize_t source = 0; source < count; ++source) {
        sources.push_back(first + source * n);
        gain_rows.push_back(gains.mutable_data() + source * n);
    }
    auto* out = y.mutable_data();
    const double power = without_gil(
        [&] { return channel.apply(frame, sources, static_cast<int>(n), out, gain_rows); });
    return py::make_tuple(y, gains, power);
}

Samples propagate_paths(const Samples& sent,
                        const std::vector<double>& positions,
                        double step,
                        const Samples& gains,
                        int count)
{
    const auto blocks = (count + core::propagation_block - 1) / core::propagation_block;
    core::require(gains.size() >= blocks * static_cast<py::ssize_t>(positions.size()),
                  "every block needs a gain for every path");
    Samples received(count);
    const auto* in = sent.data();
    const auto* by_block = gains.data();
    const auto size = static_cast<int>(sent.size());
    auto* out = received.mutable_data();
    without_gil([&] { core::propagate(in, size, positions, step, by_block, count, out); });
    return received;
}

Floats demap_bpsk(const Samples& y, const Samples& h, double noise_var)
{
    const auto n = static_cast<int>(y.size());
    const auto gain = gain_of(h, n);
    const auto* in = y.data();
    Floats llrs(n);
    auto* out = llrs.mutable_data();
    without_gil([&] { core::bpsk_llrs(in, gain, noise_var, n, out); });
    return llrs;
}

Floats demap(const core::Demapper& demapper,
             const Samples& y,
             const Samples& h_a,
             const Samples& h_b,
             double noise_var)
{
    const auto n = static_cast<int>(y.size());
    const core::Observation observation{y.data(), gain_of(h_a, n), gain_of(h_b, n), noise_var};
    Floats llrs({demapper.streams(), n});
    auto* out = llrs.mutable_data();
    without_gil([&] { demapper.llrs(observation, n, out); });
    return llrs;
}

Bits pattern_bits(std::uint64_t seed, core::Sender sender, std::uint32_t frame, int count)
{
    Bits bits(count);
    core::test_pattern(seed, sender, frame, count, bits.mutable_data());
    return bits;
}

} // namespace

void bind_signals(py::module& module)
{
    using namespace core;

    module.def("map_words", &map_bits);
    module.def("bpsk_llrs", &demap_bpsk);
    module.def("propagate", &propagate_paths);
    module.attr("propagation_block") = propagation_block;

    py::enum_<Sender>(module, "Sender")
        .value("a", Sender::a)
        .value("b", Sender::b)
        .value("relay", Sender::relay);
    module.def("test_pattern", &pattern_bits);

    py::class_<Demapper>(module, "Demapper")
        .def(py::init<Points, Points, LinearMap>())
        .def("llrs", &demap);

    py::enum_<Fading>(module, "Fading")
        .value("awgn", Fading::awgn)
        .value("fast", Fading::fast)
        .value("block", Fading::block);

    py::class_<Channel>(module, "Channel")
        .def(py::init<std::vector<double>,
                      Fading,
                      std::optional<double>,
                      std::uint64_t,
                      int,
                      bool,
                      std::optional<double>,
                      double,
                      double,
                      int>())
        .def("validate", &Channel::validate)
        .def("apply", &superpose);
}

} // namespace gr::pnc::bindings
