#include <gnuradio/pnc/core/cells.h>

#include <cstring>

namespace gr::pnc::core {
namespace {

constexpr int cell_bits = 8 * cell_bytes;
constexpr std::ptrdiff_t checked_bytes = cell_bytes - 4;

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "eight bytes are read as one number");

/// A product with this moves the lowest bit of byte i to bit 63 - i.
constexpr std::uint64_t gathering = 0x8040201008040201U;
constexpr std::uint64_t lowest_bits = 0x0101010101010101U;

/// Eight bits, one a byte, with the first as the highest.
unsigned packed(const std::uint8_t* bits)
{
    std::uint64_t eight = 0;
    std::memcpy(&eight, bits, sizeof eight);
    return (eight & lowest_bits) * gathering >> 56U;
}

void unpack(std::uint8_t byte, std::uint8_t* bits)
{
    const std::uint64_t eight = byte * gathering >> 7U & lowest_bits;
    std::memcpy(bits, &eight, sizeof eight);
}

/// For zlib's CRC-32: table j gives what a byte adds that has j more after it.
constexpr auto crc_tables = [] {
    std::array<std::array<std::uint32_t, 256>, 8> tables{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
        std::uint32_t rest = byte;
        for (auto& table : tables) {
            for (int bit = 0; bit < 8; ++bit) {
                rest = rest >> 1U ^ ((rest & 1U) != 0 ? 0xEDB88320U : 0);
            }
            table[byte] = rest;
        }
    }
    return tables;
}();

/// Without the inversions at its start and end, a CRC is linear.
std::uint32_t crc_of(const std::uint8_t* data, std::uint32_t inversion)
{
    std::uint32_t crc = inversion;
    std::ptrdiff_t done = 0;
    for (; done + 8 <= checked_bytes; done += 8) {
        std::uint64_t eight = 0;
        std::memcpy(&eight, data + done, sizeof eight);
        eight ^= crc;
        crc = 0;
        for (unsigned i = 0; i < 8; ++i) {
            crc ^= crc_tables[7 - i][eight >> 8 * i & 255U];
        }
    }
    for (; done < checked_bytes; ++done) {
        crc = crc >> 8U ^ crc_tables[0][(crc ^ data[done]) & 255U];
    }
    return crc ^ inversion;
}

void check_codes(const Code& short_code, const Code& long_code, int unit_bits)
{
    require(short_code.k() == cell_bits && long_code.k() == 2 * cell_bits && unit_bits >= 1 &&
                unit_bits <= short_code.n() && 2 * unit_bits <= long_code.n(),
            "the codes do not fit the cells");
}

} // namespace

void CellFormat::validate() const
{
    require(short_code && long_code && label_bits(points, max_grid_points) >= 1,
            "cells need two codes and a constellation");
    check_codes(*short_code, *long_code, unit_bits);
}

std::ptrdiff_t CellFormat::symbols(int cells) const
{
    const int bits = label_bits(points, max_grid_points);
    return (std::ptrdiff_t{cells} * unit_bits + bits - 1) / bits;
}

void CellFormat::modulate(const std::uint8_t* data, int cells, Sample* out) const
{
    const std::ptrdiff_t sent = std::ptrdiff_t{cells} * unit_bits;
    std::vector<std::uint8_t> coded(sent + long_code->n() + 32);
    std::array<std::uint8_t, 2 * cell_bits> message{};
    for (std::ptrdiff_t cell = 0; cell < cells; cell += 2) {
        const Code& code = cell + 1 < cells ? *long_code : *short_code;
        for (std::ptrdiff_t i = 0; i < code.k() / 8; ++i) {
            unpack(data[cell * cell_bytes + i], &message[8 * i]);
        }
        // The next word replaces the bits that are not sent.
        code.encode(message.data(), &coded[cell * unit_bits]);
    }
    std::fill_n(&coded[sent], 32, 0);
    const int bits = label_bits(points, max_grid_points);
    const std::ptrdiff_t count = symbols(cells);
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        const std::uint8_t* first = &coded[i * bits];
        out[i] = points[(packed(first) << 8U | packed(first + 8)) >> (16 - bits)];
    }
}

void decode_cells(BinaryDecoder& short_words,
                  BinaryDecoder& long_words,
                  int unit_bits,
                  const float* llrs,
                  int cells,
                  std::uint8_t* data,
                  bool* trusted)
{
    check_codes(short_words.code(), long_words.code(), unit_bits);
    std::vector<float> word(long_words.code().n());
    std::array<std::uint8_t, 2 * cell_bits> message{};
    for (std::ptrdiff_t cell = 0; cell < cells; cell += 2) {
        const std::ptrdiff_t count = std::min<std::ptrdiff_t>(2, cells - cell);
        const auto past_sent =
            std::copy_n(llrs + cell * unit_bits, count * unit_bits, word.begin());
        std::fill(past_sent, word.end(), 0);
        const Outcome outcome =
            (count == 2 ? long_words : short_words).decode(word.data(), message.data());
        std::fill_n(trusted + cell, count, outcome.converged);
        for (std::ptrdiff_t i = 0; i < count * cell_bytes; ++i) {
            data[cell * cell_bytes + i] = packed(&message[8 * i]);
        }
    }
}

std::array<int, 2> checked_labels(const std::uint8_t* cell)
{
    const std::array<int, 2> labels{cell[0] << 8 | cell[1], cell[2] << 8 | cell[3]};
    std::uint32_t stated = 0;
    std::memcpy(&stated, cell + checked_bytes, sizeof stated);
    const bool is_single = (labels[0] == 0) != (labels[1] == 0);
    const bool passes = crc_of(cell, is_single ? ~0U : 0) == __builtin_bswap32(stated);
    return passes ? labels : std::array<int, 2>{};
}

} // namespace gr::pnc::core
