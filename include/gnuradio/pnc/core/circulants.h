#pragma once

#include <gnuradio/pnc/core/types.h>

#include <optional>

namespace gr::pnc::core {

/// A sparse binary matrix: for each row, the columns that hold a one.
using SparseRows = std::vector<std::vector<std::int32_t>>;

/// Row i of a block has its one in column (i + shift) mod size of the block `column`.
struct Circulant {
    int column = 0;
    int shift = 0;
};

/// A quasi-cyclic matrix: square blocks, each a sum of shifted identities.
struct Circulants {
    int size = 0;
    int columns = 0;
    std::vector<std::vector<Circulant>> rows;

    /// The structure of a matrix with sorted rows, in the largest blocks of at least 8 that fit.
    static std::optional<Circulants> of(const SparseRows& checks, int columns);

    /// Lifts a protograph of zeros and ones that ends in the parity part of IEEE 802.11n and 5G: in
    /// the first `core` rows a column of weight 3 and a double diagonal, then an identity. Each
    /// free shift avoids short cycles, and most of all those through light columns.
    static Circulants
    lift(const SparseRows& base, int columns, int core, int size, std::uint64_t seed);

    SparseRows expanded() const;

    /// The rows that are not empty, the lightest first, as the decoders take them.
    std::vector<std::vector<Circulant>> layers() const;
};

} // namespace gr::pnc::core
