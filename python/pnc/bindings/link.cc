// The adaptive link's work on each sample, cell or carrier.

#include "bindings.h"

#include <gnuradio/pnc/core/cells.h>
#include <gnuradio/pnc/core/rough_demapper.h>

namespace gr::pnc::bindings {
namespace {

const std::uint8_t* bytes_of(std::string_view data)
{
    return reinterpret_cast<const std::uint8_t*>(data.data());
}

int cells_in(std::string_view data)
{
    core::require(data.size() % core::cell_bytes == 0, "expected whole cells");
    return static_cast<int>(data.size() / core::cell_bytes);
}

core::CellFormat
cell_format(core::CodePtr short_code, core::CodePtr long_code, int unit_bits, core::Points points)
{
    core::CellFormat format{
        std::move(short_code), std::move(long_code), unit_bits, std::move(points)};
    format.validate();
    return format;
}

Samples modulate_cells(const core::CellFormat& format, std::string_view data)
{
    const int cells = cells_in(data);
    Samples symbols(format.symbols(cells));
    auto* out = symbols.mutable_data();
    without_gil([&] { format.modulate(bytes_of(data), cells, out); });
    return symbols;
}

py::tuple decode_plain_cells(core::BinaryDecoder& short_words,
                             core::BinaryDecoder& long_words,
                             int unit_bits,
                             const Floats& llrs,
                             int cells)
{
    core::require(cells >= 0 && llrs.size() >= py::ssize_t{cells} * unit_bits, "too few LLRs");
    std::string data(cells * core::cell_bytes, 0);
    Array<bool> trusted(cells);
    const auto* in = llrs.data();
    auto* flags = trusted.mutable_data();
    auto* out = reinterpret_cast<std::uint8_t*>(data.data());
    without_gil(
        [&] { core::decode_cells(short_words, long_words, unit_bits, in, cells, out, flags); });
    return py::make_tuple(py::bytes(data), trusted);
}

/// Each cell, with the labels that are not 0 by their ends; with none if it fails its CRC.
py::list checked_cells(std::string_view data)
{
    const std::array<py::str, 2> ends{py::str("a"), py::str("b")};
    py::list cells;
    for (std::ptrdiff_t first = 0; first < cells_in(data) * core::cell_bytes;
         first += core::cell_bytes) {
        const auto found = core::checked_labels(bytes_of(data) + first);
        const py::dict labels;
        for (std::size_t end = 0; end < ends.size(); ++end) {
            if (found[end] != 0) {
                labels[ends[end]] = found[end];
            }
        }
        cells.append(py::make_tuple(py::bytes(&data[first], core::cell_bytes), labels));
    }
    return cells;
}

py::bytes xor_cells(std::string_view x, std::string_view y)
{
    core::require(x.size() == core::cell_bytes && y.size() == x.size(), "expected two cells");
    std::array<std::uint64_t, core::cell_bytes / 8> sum{};
    std::array<std::uint64_t, core::cell_bytes / 8> other{};
    std::memcpy(sum.data(), x.data(), x.size());
    std::memcpy(other.data(), y.data(), y.size());
    std::transform(sum.begin(), sum.end(), other.begin(), sum.begin(), std::bit_xor<>());
    return {reinterpret_cast<const char*>(sum.data()), x.size()};
}

Floats axes_llrs(const core::Axes& axes, const Samples& y, const Samples& h)
{
    axes.validate();
    const auto n = static_cast<int>(y.size());
    Floats llrs({n, axes.bits()});
    const auto* seen = y.data();
    const auto* gains = sized(h, n);
    auto* out = llrs.mutable_data();
    without_gil([&] { core::rough_llrs(axes, seen, gains, n, out); });
    return llrs;
}

Floats overlay_llrs(const core::Axes& under,
                    float rest,
                    const core::Points& points,
                    const Samples& y,
                    const Samples& h_under,
                    const Samples& h)
{
    const auto n = static_cast<int>(y.size());
    Floats llrs({n, core::label_bits(points)});
    const std::array seen{y.data(), sized(h_under, n), sized(h, n)};
    auto* out = llrs.mutable_data();
    without_gil(
        [&] { core::rough_overlay_llrs(under, rest, points, seen[0], seen[1], seen[2], n, out); });
    return llrs;
}

/// For each of the tables and each row of places: the mean of the table there, between its entries.
/// The places are in dB, and the entries lie `step` dB apart from `first` on along both axes.
Array<double> mean_lookup(const Array<double>& tables,
                          double first,
                          double step,
                          const Array<double>& x,
                          const Array<double>& y)
{
    core::require(tables.ndim() == 3 && tables.size() > 0 && x.ndim() >= 1 && x.size() > 0,
                  "expected tables of two axes, and rows of places");
    const py::ssize_t length = x.shape(x.ndim() - 1);
    const double* ys = sized(y, x.size());
    Array<double> means({tables.shape(0), x.size() / length});
    std::fill_n(means.mutable_data(), means.size(), 0);
    const auto table = tables.unchecked<3>();
    auto sums = means.mutable_unchecked<2>();
    const auto locate = [=](double level, py::ssize_t entries) {
        const double place = std::fmin(std::fmax((level - first) / step, 0), entries - 1.);
        const auto lower = static_cast<py::ssize_t>(place);
        return std::tuple(lower, std::min(lower + 1, entries - 1), place - lower);
    };
    for (py::ssize_t place = 0; place < x.size(); ++place) {
        const auto [i, next_i, u] = locate(x.data()[place], table.shape(1));
        const auto [j, next_j, v] = locate(ys[place], table.shape(2));
        for (py::ssize_t t = 0; t < table.shape(0); ++t) {
            const double lower = (1 - v) * table(t, i, j) + v * table(t, i, next_j);
            const double upper = (1 - v) * table(t, next_i, j) + v * table(t, next_i, next_j);
            sums(t, place / length) += ((1 - u) * lower + u * upper) / length;
        }
    }
    return means;
}

} // namespace

void bind_link(py::module& module)
{
    using namespace core;

    py::class_<CellFormat>(module, "CellFormat")
        .def(py::init(&cell_format))
        .def("modulate", &modulate_cells);
    module.def("decode_cells", &decode_plain_cells);
    module.def("checked_cells", &checked_cells);
    module.def("xor_cells", &xor_cells);

    py::class_<Axes>(module, "Axes")
        .def(py::init<std::vector<float>, std::vector<float>>())
        .def("llrs", &axes_llrs)
        .def("overlay_llrs", &overlay_llrs);
    module.def("mean_lookup", &mean_lookup);
}

} // namespace gr::pnc::bindings
