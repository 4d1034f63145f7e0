#pragma once

// Layered decoding of a binary LDPC code in 8 bits. Each check answers from its three smallest
// magnitudes. Both kernels do the same arithmetic in the same order, on every instruction set.

#include <gnuradio/pnc/core/sum_product.h>

namespace gr::pnc::core::simd {

/// The most frames in a register, and how many frames wait for a free one at a time.
constexpr std::ptrdiff_t byte_lanes = 32;
constexpr std::ptrdiff_t staged_frames = 16;

/// Edges by which a batch fetches beliefs before it needs them.
constexpr std::ptrdiff_t look_ahead = 32;

/// The compressed messages of one check take so many registers.
constexpr std::ptrdiff_t packed_width(std::ptrdiff_t degree) { return 2 + (degree + 3) / 4; }

/// Columns that are transmitted one after another.
struct Run {
    std::int32_t column;
    std::int32_t count;
};

struct FixedCode {
    int n = 0;
    int columns = 0; ///< rounded up to whole registers
    std::vector<Run> runs;
    std::vector<std::int32_t> information;
    DecoderOptions options;
};

struct Frames {
    const float* llrs;
    std::ptrdiff_t count;
    std::uint8_t* bits;
    Outcome* outcomes;
};

/// Any code, a frame to a lane. A lane whose frame is done takes the next.
struct Batch {
    struct Group {
        std::int32_t degree;
        std::int32_t checks;
        bool is_tested; ///< whether stopping looks at them
    };

    std::vector<Group> groups;
    std::vector<std::int32_t> nodes; ///< by check and edge, and then look_ahead zeros
    AlignedFloats beliefs{0};        ///< a register for each column
    AlignedFloats messages{0};
    AlignedFloats staged{0};  ///< by column, then frame; and after that by frame, then column
    AlignedFloats scratch{0}; ///< a register for each edge of a check
    std::vector<std::uint32_t> signs;
};

/// A quasi-cyclic code, one frame at a time, with a circulant across the lanes. A layer reads each
/// block turned, and writes it in its own order to the block's other buffer.
struct Blocks {
    struct Edge {
        std::int32_t column;
        std::int32_t turn;
        std::int32_t resting_turn; ///< between two sweeps
    };

    static constexpr int lanes = 64;              ///< of the widest register
    static constexpr std::size_t most_edges = 64; ///< of a layer

    int size = 0;
    int stride = 0; ///< of the buffers, whose first register is repeated after `size`
    std::vector<std::int32_t> degrees;
    std::vector<std::uint8_t> is_tested;
    std::vector<Edge> edges;
    std::vector<std::int32_t> resting_shift; ///< by block
    std::vector<std::int32_t> buffer;        ///< by block, where it now lies in `beliefs`
    AlignedFloats beliefs{0};
    AlignedFloats messages{0};
    AlignedFloats word{0};
};

void decode_batch(const FixedCode& code, Batch& batch, const Frames& frames);
void decode_blocks(const FixedCode& code, Blocks& blocks, const Frames& frames);

} // namespace gr::pnc::core::simd
