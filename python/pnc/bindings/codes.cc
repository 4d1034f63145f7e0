#include "bindings.h"
#include "plain_decoder.h"

#include <gnuradio/pnc/core/broadcast.h>
#include <gnuradio/pnc/core/ldpc_code.h>
#include <gnuradio/pnc/core/ra_code.h>
#include <gnuradio/pnc/core/random.h>

namespace gr::pnc::bindings {
namespace {

Bits encode_rows(const core::Code& code, const Bits& bits)
{
    const py::ssize_t rows = bits.size() / code.k();
    const auto* in = sized(bits, rows * code.k());
    Bits codewords({rows, py::ssize_t{code.n()}});
    auto* out = codewords.mutable_data();
    without_gil([&] {
        for (py::ssize_t row = 0; row < rows; ++row) {
            code.encode(in + row * code.k(), out + row * code.n());
        }
    });
    return codewords;
}

py::tuple decode_word(core::BinaryDecoder& decoder, const Floats& llrs)
{
    Bits bits(decoder.code().k());
    const auto* in = sized(llrs, decoder.code().n());
    auto* out = bits.mutable_data();
    return py::make_tuple(bits, without_gil([&] { return decoder.decode(in, out); }));
}

Array<double> decode_plainly(const core::RaCode& code,
                             const Samples& y,
                             const Samples& h_a,
                             const Samples& h_b,
                             int iterations)
{
    const int n = code.n();
    const core::Observation seen{sized(y, n), gain_of(h_a, n), gain_of(h_b, n), 1};
    const auto posteriors = bench::plain_decode(code, seen, iterations);
    return Array<double>({code.k(), 8}, posteriors[0].data());
}

} // namespace

void bind_codes(py::module& module)
{
    using namespace core;

    py::enum_<Schedule>(module, "Schedule")
        .value("sweep", Schedule::sweep)
        .value("flooding", Schedule::flooding);

    py::class_<DecoderOptions>(module, "DecoderOptions").def(py::init<int, Schedule, bool>());

    py::class_<Outcome>(module, "Outcome")
        .def_readonly("map", &Outcome::map)
        .def_readonly("iterations", &Outcome::iterations)
        .def_readonly("converged", &Outcome::converged);

    py::class_<Code, std::shared_ptr<Code>>(module, "Code")
        .def_property_readonly("k", &Code::k)
        .def_property_readonly("n", &Code::n)
        .def("encode", &encode_rows);

    py::class_<RaCode, Code, std::shared_ptr<RaCode>>(module, "RaCode")
        .def(py::init<std::int64_t, std::int64_t, std::uint64_t>())
        .def(py::init<std::int64_t, std::int64_t, const std::vector<std::int64_t>&>())
        .def_property_readonly("q", &RaCode::q)
        .def_property_readonly("interleaver", [](const RaCode& code) {
            return Array<std::int32_t>(code.n(), code.interleaver().data());
        });

    py::class_<LdpcCode, Code, std::shared_ptr<LdpcCode>>(module, "LdpcCode")
        .def(py::init<SparseRows, int, const std::vector<std::int32_t>&>())
        .def_property_readonly("information", &LdpcCode::information);

    module.def("seeded_permutation", [](int size, std::uint64_t seed) {
        return Array<std::int32_t>(size, seeded_permutation(size, seed).data());
    });
    module.def("plain_decode", &decode_plainly);
    module.def("grow_edges", &grow_edges, py::call_guard<py::gil_scoped_release>());

    py::class_<BinaryDecoder>(module, "BinaryDecoder")
        .def(py::init<CodePtr, DecoderOptions>())
        .def("decode", &decode_word);
}

} // namespace gr::pnc::bindings
