#pragma once

// The kernels of the fast joint decoders. A message is one byte for each state: its "cost", the
// negative logarithm of its probability in quarters of an octave. All but the evidence is integer
// arithmetic, and so the same on every processor.
//
// A "row" holds the costs of one node. A "tile" holds those of 32 lanes, state by state. There are
// 4, 8 or 16 states; a decoder of two leaves half of four unused.

#include <gnuradio/pnc/core/sum_product.h>

#include <cstring>

namespace gr::pnc::core::simd {

using Cost = std::uint8_t;

constexpr std::ptrdiff_t cost_lanes = 32;

/// Checks of a quasi-cyclic code that go at once, where both its blocks and a register hold so
/// many.
constexpr std::ptrdiff_t wide_lanes = 64;

constexpr float costs_a_nat = 5.770780F;

/// Of a message or of evidence. Two of them and all roundings then still fit into a byte.
constexpr int most_cost = 112;

/// Steps of the accumulator between two updates of the information nodes.
constexpr std::ptrdiff_t cost_window = 16;

constexpr std::ptrdiff_t cost_tiles(std::ptrdiff_t count)
{
    return (count + cost_lanes - 1) / cost_lanes;
}

/// Which of 32 rows becomes this lane of a tile. Registers are transposed in blocks of 16 bytes.
constexpr std::ptrdiff_t row_of_lane(std::ptrdiff_t lane, int states)
{
    const std::ptrdiff_t rows_a_block = 16 / states;
    const std::ptrdiff_t block = lane / 16;
    const std::ptrdiff_t within = lane % 16;
    return (within / rows_a_block * 2 + block) * rows_a_block + within % rows_a_block;
}

/// A row of `states` costs for each of n symbols, whose least is 0.
void costs_from_samples(
    const Alphabet& alphabet, const Observation& observation, int n, int states, Cost* rows);

/// `order` names a row for each row of the `count` tiles.
void tiles_from_rows(
    int states, const Cost* rows, const std::int32_t* order, std::ptrdiff_t count, Cost* tiles);

/// An accumulator cut into one segment of `steps` symbols per lane.
struct CostChain {
    int states;
    std::ptrdiff_t steps;
    Cost most_message;        ///< so that a belief, which is the sum of its messages, fits
    const std::int32_t* node; ///< the row of its belief, by step and row
    const Cost* evidence;     ///< a tile for each step
    Cost* beliefs;            ///< rows
    Cost* messages;           ///< 32 rows for each step
    Cost* forward;            ///< one tile
    Cost* backward;           ///< a tile for each window, and one more
    Cost* scratch;            ///< 3 * cost_window tiles
};

/// With `is_soft` a check adds up rival explanations roughly, and else it takes only the best.
void ra_sweep_costs(const CostChain& chain, bool is_soft);

/// A block of nodes has a line of costs for each state. This repeats a line's start after its end,
/// so that a register can be read from any node on.
template <std::ptrdiff_t Lanes>
inline void wrap_line(Cost* line, std::ptrdiff_t size)
{
    if (size >= Lanes) {
        std::memcpy(line + size, line, Lanes);
        return;
    }
    for (std::ptrdiff_t i = 0; i < Lanes; ++i) {
        line[size + i] = line[i];
    }
}

/// Where the checks of one layer meet a block.
struct BlockEdge {
    const Cost* from;
    std::ptrdiff_t turn; ///< the place of the first check's node
    Cost* to;            ///< another block, which gets the nodes in the order of the checks
};

struct CostLayer {
    int states;
    std::ptrdiff_t size;   ///< of a block
    std::ptrdiff_t stride; ///< between its lines
    std::ptrdiff_t degree;
    const BlockEdge* edges;
    Cost* messages; ///< a tile for each edge and register of checks; the first sweep only writes
    Cost* scratch;  ///< 3 * degree tiles of `wide_lanes`
    bool is_first_sweep;
};

void update_layer(const CostLayer& layer, bool is_soft);

/// The beliefs of `count` nodes: rows in the order of `row_of_lane` if `stride` is 0, else lines.
struct CostBeliefs {
    int states;
    const Cost* costs;
    std::ptrdiff_t stride;
    std::ptrdiff_t count;
};

/// Writes each node's cheapest state, in whole tiles. Its parity under a mask is that decision.
void best_states(const CostBeliefs& beliefs, std::uint8_t* best);

/// Adds the expected number of wrong decisions to `doubt`, for each of these masks.
void add_doubts(const CostBeliefs& beliefs, const LinearMap& masks, float* doubt);

} // namespace gr::pnc::core::simd
