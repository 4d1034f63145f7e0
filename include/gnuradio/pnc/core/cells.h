#pragma once

// The adaptive link's work on each cell, for rungs of one plain constellation.

#include <gnuradio/pnc/core/binary_decoder.h>

namespace gr::pnc::core {

constexpr std::ptrdiff_t cell_bytes = 240;

/// Two cells make a word of `long_code`, and the last of an odd number one of `short_code`. Of a
/// word, `unit_bits` are sent for each of its cells. The bits of a symbol are consecutive ones.
struct CellFormat {
    CodePtr short_code;
    CodePtr long_code;
    int unit_bits = 0;
    Points points;

    void validate() const;
    std::ptrdiff_t symbols(int cells) const;

    void modulate(const std::uint8_t* data, int cells, Sample* out) const;
};

/// From `unit_bits` LLRs a cell, with decoders of the two codes. `trusted` gets a flag a cell.
void decode_cells(BinaryDecoder& short_words,
                  BinaryDecoder& long_words,
                  int unit_bits,
                  const float* llrs,
                  int cells,
                  std::uint8_t* data,
                  bool* trusted);

/// A's label and B's. Both are 0 unless the cell is the XOR of one cell for each that is not.
std::array<int, 2> checked_labels(const std::uint8_t* cell);

} // namespace gr::pnc::core
