#include "bindings.h"

#include <gnuradio/pnc/core/end_decoder.h>
#include <gnuradio/pnc/core/likelihoods.h>
#include <gnuradio/pnc/core/network_map.h>
#include <gnuradio/pnc/core/relay_decoder.h>

#include <numeric>

namespace gr::pnc::bindings {
namespace {

/// An antenna's y, h_a and h_b.
using Antennas = std::vector<std::array<Samples, 3>>;

std::vector<core::Observation> observations_of(const Antennas& antennas, int n, double noise_var)
{
    std::vector<core::Observation> observations;
    for (const auto& [y, h_a, h_b] : antennas) {
        observations.push_back({sized(y, n), gain_of(h_a, n), gain_of(h_b, n), noise_var});
    }
    return observations;
}

py::tuple decode_frame(core::RelayDecoder& decoder, const Antennas& antennas, double noise_var)
{
    const auto observations = observations_of(antennas, decoder.code().n(), noise_var);
    Bits bits({decoder.plan().streams(), decoder.code().k()});
    auto* out = bits.mutable_data();
    return py::make_tuple(bits, without_gil([&] { return decoder.decode(observations, out); }));
}

py::tuple decode_logs(core::RelayDecoder& decoder, const Floats& logs)
{
    const auto* in = sized(logs, py::ssize_t{decoder.code().n()} * decoder.labels());
    Bits bits({decoder.plan().streams(), decoder.code().k()});
    auto* out = bits.mutable_data();
    return py::make_tuple(bits, without_gil([&] { return decoder.decode_likelihoods(in, out); }));
}

Floats likelihoods(
    const core::Points& a, const core::Points& b, const Antennas& antennas, int n, double noise_var)
{
    const auto observations = observations_of(antennas, n, noise_var);
    Floats logs({py::ssize_t{n}, static_cast<py::ssize_t>(a.size() * b.size())});
    auto* out = logs.mutable_data();
    without_gil([&] { core::log_likelihoods(a, b, observations, n, out); });
    return logs;
}

Floats last_llrs(const core::RelayDecoder& decoder)
{
    Floats result({decoder.plan().streams(), decoder.code().k()});
    decoder.llrs(result.mutable_data());
    return result;
}

Floats last_posteriors(const core::RelayDecoder& decoder)
{
    Floats result({decoder.code().k(), decoder.plan().stages.back().alphabet.states});
    decoder.last_stage().posteriors(result.mutable_data());
    return result;
}

Bits last_decisions(const core::RelayDecoder& decoder, core::Mask mask)
{
    core::require(mask >= 0 && mask < decoder.plan().stages.back().alphabet.states,
                  "a mask selects bits that the state does not have");
    Bits result(decoder.code().k());
    decoder.last_stage().bits(mask, result.mutable_data());
    return result;
}

/// The distance rule's choice, as a map's number, for each ratio h_b / h_a.
std::vector<int>
farthest_maps(const core::Points& a, const core::Points& b, const core::Points& ratios)
{
    const auto maps = core::linear_maps(core::label_bits(a), core::label_bits(b));
    std::vector<int> all(maps.size());
    std::iota(all.begin(), all.end(), 0);
    const core::Sample one = 1;
    std::vector<int> numbers;
    for (const auto& ratio : ratios) {
        numbers.push_back(1 + core::farthest_map(a, b, {&one}, {&ratio}, 1, maps, all));
    }
    return numbers;
}

Samples modulate_broadcast(const core::BroadcastFormat& format, int map_number, const Bits& bits)
{
    const auto* in = sized(bits, py::ssize_t{format.streams()} * format.code()->k());
    Samples symbols(format.length());
    auto* out = symbols.mutable_data();
    without_gil([&] { format.modulate(map_number, in, out); });
    return symbols;
}

Bits recover_words(const core::EndDecoder& end,
                   int map_number,
                   const Bits& network,
                   const Bits& own)
{
    const py::ssize_t k = end.format().code()->k();
    Bits other({py::ssize_t{end.other_words()}, k});
    end.recover(map_number,
                sized(network, end.format().streams() * k),
                sized(own, end.own_words() * k),
                other.mutable_data());
    return other;
}

py::tuple decode_words(core::EndDecoder& end, int map_number, const Floats& llrs, const Bits& own)
{
    const py::ssize_t k = end.format().code()->k();
    const auto* in = sized(llrs, py::ssize_t{end.format().streams()} * end.format().code()->n());
    const auto* known = sized(own, end.own_words() * k);
    Bits other({py::ssize_t{end.other_words()}, k});
    auto* out = other.mutable_data();
    return py::make_tuple(other,
                          without_gil([&] { return end.decode(map_number, in, known, out); }));
}

} // namespace

void bind_relaying(py::module& module)
{
    using namespace core;

    module.def("log_likelihoods", &likelihoods);
    module.def("linear_maps", &linear_maps);
    module.def("farthest_maps", &farthest_maps, py::call_guard<py::gil_scoped_release>());

    py::class_<Alphabet>(module, "Alphabet")
        .def(py::init<Points, Points, int, std::vector<std::uint8_t>, bool>());

    py::class_<Stage>(module, "Stage").def(py::init<Alphabet, std::vector<LinearMap>, int>());

    py::enum_<MapRule>(module, "MapRule")
        .value("posterior", MapRule::posterior)
        .value("distance", MapRule::distance);

    py::class_<RelayPlan>(module, "RelayPlan")
        .def(py::init<std::vector<Stage>, std::vector<int>, MapRule>())
        .def_readonly("map_numbers", &RelayPlan::map_numbers);

    py::class_<RelayDecoder>(module, "RelayDecoder")
        .def(py::init<CodePtr, RelayPlan, DecoderOptions>())
        .def("decode", &decode_frame)
        .def("decode_likelihoods", &decode_logs)
        .def_property_readonly("labels", &RelayDecoder::labels)
        .def("llrs", &last_llrs)
        .def("decisions", &last_decisions)
        .def("posteriors", &last_posteriors);

    py::class_<BroadcastFormat>(module, "BroadcastFormat")
        .def(py::init<CodePtr, int, int>())
        .def_property_readonly("header_length", &BroadcastFormat::header_length)
        .def_property_readonly("length", &BroadcastFormat::length)
        .def("modulate", &modulate_broadcast)
        .def("read_header", [](const BroadcastFormat& format, const Floats& llrs) {
            return format.read_header(sized(llrs, format.header_length()));
        });

    py::enum_<End>(module, "End").value("a", End::a).value("b", End::b);

    py::class_<EndDecoder>(module, "EndDecoder")
        .def(py::init<BroadcastFormat, End, DecoderOptions>())
        .def_property_readonly("own_words", &EndDecoder::own_words)
        .def("recover", &recover_words)
        .def("decode", &decode_words);
}

} // namespace gr::pnc::bindings
