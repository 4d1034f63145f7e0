#include "bindings.h"

#include <gnuradio/pnc/core/binary_decoder.h>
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

py::tuple decode_rows(core::BinaryDecoder& decoder, const Floats& llrs)
{
    const py::ssize_t rows = llrs.size() / decoder.code().n();
    const auto* in = sized(llrs, rows * decoder.code().n());
    Bits bits({rows, py::ssize_t{decoder.code().k()}});
    auto* out = bits.mutable_data();
    std::vector<core::Outcome> outcomes(rows);
    without_gil([&] { decoder.decode(in, rows, out, outcomes.data()); });
    Array<int> iterations(rows);
    Array<bool> converged(rows);
    for (py::ssize_t row = 0; row < rows; ++row) {
        iterations.mutable_data()[row] = outcomes[row].iterations;
        converged.mutable_data()[row] = outcomes[row].converged;
    }
    return py::make_tuple(bits, iterations, converged);
}

std::shared_ptr<core::LdpcCode> matrix_code(core::SparseRows checks,
                                            int columns,
                                            const std::vector<std::int32_t>& punctured,
                                            bool is_triangular)
{
    const auto positions = is_triangular ? core::Positions::triangular : core::Positions::first;
    const py::gil_scoped_release released;
    return std::make_shared<core::LdpcCode>(std::move(checks), columns, punctured, positions);
}

std::shared_ptr<core::LdpcCode> lifted_code(const core::SparseRows& base,
                                            int columns,
                                            int core_rows,
                                            int size,
                                            int punctured,
                                            std::uint64_t seed)
{
    const auto lifted = core::Circulants::lift(base, columns, core_rows, size, seed);
    return std::make_shared<core::LdpcCode>(lifted, core_rows, punctured);
}

/// Rows of (row, column, shift).
std::vector<std::array<int, 3>> circulants_of(const core::LdpcCode& code)
{
    const auto rows = code.circulants().value_or(core::Circulants()).rows;
    std::vector<std::array<int, 3>> edges;
    for (int row = 0; row < static_cast<int>(rows.size()); ++row) {
        for (const auto& [column, shift] : rows[row]) {
            edges.push_back({row, column, shift});
        }
    }
    return edges;
}

} // namespace

void bind_codes(py::module& module)
{
    using namespace core;

    py::enum_<Schedule>(module, "Schedule")
        .value("sweep", Schedule::sweep)
        .value("flooding", Schedule::flooding);

    py::enum_<Arithmetic>(module, "Arithmetic")
        .value("float", Arithmetic::floating)
        .value("fast", Arithmetic::fast);

    py::class_<DecoderOptions>(module, "DecoderOptions")
        .def(py::init<int, Schedule, bool, Arithmetic>());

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
        .def("for_packet", &RaCode::for_packet)
        .def_property_readonly("q", &RaCode::q)
        .def_property_readonly("interleaver", [](const RaCode& code) {
            return Array<std::int32_t>(code.n(), code.interleaver().data());
        });

    py::class_<LdpcCode, Code, std::shared_ptr<LdpcCode>>(module, "LdpcCode")
        .def(py::init(&matrix_code))
        .def(py::init(&lifted_code))
        .def_property_readonly("circulants", &circulants_of)
        .def_property_readonly("information", &LdpcCode::information);

    module.def("seeded_permutation", [](int size, std::uint64_t seed) {
        return Array<std::int32_t>(size, seeded_permutation(size, seed).data());
    });
    module.def("grow_edges", &grow_edges, py::call_guard<py::gil_scoped_release>());

    py::class_<BinaryDecoder>(module, "BinaryDecoder")
        .def(py::init<CodePtr, DecoderOptions>())
        .def("decode", &decode_word)
        .def("decode_rows", &decode_rows);
}

} // namespace gr::pnc::bindings
