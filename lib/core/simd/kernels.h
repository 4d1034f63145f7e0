#pragma once

// The vector kernels behind SumProduct. Each is compiled once per instruction set.
//
// Eight nodes are always worked on together, one a lane, whatever the register width: the
// schedule, and so the result up to rounding, is the same on every processor. A "tile" holds one
// message for each of the eight lanes, component by component.
//
// A node keeps its belief, the product of all its incoming messages, and each edge keeps the
// reciprocal of its last message. The outgoing message is then one product away.

#include <gnuradio/pnc/core/sum_product.h>

namespace gr::pnc::core::simd {

constexpr std::ptrdiff_t lanes = 8;

/// Steps of the accumulator between two updates of the information nodes.
constexpr std::ptrdiff_t window = 32;

/// Floats in a message. Two states need only the ratio P(1)/P(0).
constexpr std::ptrdiff_t width(int states) { return states == 2 ? 1 : states; }

/// Floats in a message's Walsh-Hadamard spectrum, whose first component is always 1.
constexpr std::ptrdiff_t spectrum_width(int states) { return states - 1; }

constexpr std::ptrdiff_t tiles(std::ptrdiff_t count) { return (count + lanes - 1) / lanes; }

/// Up to this many messages, evidence included, cannot carry a belief out of float's range.
constexpr int safe_factors = 4;

/// Added to a small float, it rounds that to a whole number, which then stands in the last bits.
constexpr float rounder = 1.5F * (1 << 23);

struct Edges {
    int states;
    const std::int32_t* node; ///< by tile and lane
    float* reciprocal;        ///< tiles
    float* beliefs;           ///< by node
    bool may_saturate;
};

/// An accumulator cut into one segment of `steps` symbols per lane.
struct Chain {
    Edges edges;
    std::ptrdiff_t steps;
    const float* evidence;
    float* forward;  ///< spectrum tiles: one for a sweep, steps + 1 for flooding
    float* backward; ///< spectrum tiles: windows + 1 for a sweep, steps + 1 for flooding
    float* scratch;  ///< 2 * window spectrum tiles
};

/// Check nodes, eight of one degree at a time.
struct Layers {
    Edges edges;
    const std::int32_t* degrees;
    const std::uint8_t* disjoint; ///< whether a layer's checks have no node in common
    std::ptrdiff_t count;
    const float* sources; ///< edges.beliefs, or a snapshot for flooding
    float* scratch;       ///< 3 * largest degree spectrum tiles
};

/// Where eight checks of one circulant find their eight nodes: in one tile, turned by some lanes.
/// They leave the tile in their own order, so a sweep turns each tile only as it reads it.
struct TileEdge {
    std::int32_t tile;
    std::uint8_t turn;
    std::uint8_t resting_turn; ///< between two sweeps
};

/// The checks of a quasi-cyclic code. Here beliefs are tiles too, and edges keep their messages.
struct Tiles {
    int states;
    const TileEdge* edges;
    const std::int32_t* degrees; ///< of each eight checks
    std::ptrdiff_t count;
    float* beliefs;
    float* messages; ///< a tile for each edge, which the first sweep only writes
    float* scratch;  ///< 2 * largest degree + 1 tiles of `states` components
    bool is_first_sweep;
};

struct EvidenceSlots {
    int states;
    const std::int32_t* order;
    std::ptrdiff_t tiles;
    float* values;
};

void evidence_from_samples(const Alphabet& alphabet,
                           const Observation& observation,
                           const EvidenceSlots& slots);
void evidence_from_logs(const Alphabet& alphabet, const float* logs, const EvidenceSlots& slots);
void evidence_from_llrs(const LinearMap& masks,
                        const float* llrs,
                        std::ptrdiff_t n,
                        const EvidenceSlots& slots);

struct Labelling {
    const Points& points_a;
    const Points& points_b;
    const std::int32_t* labels; ///< all of them, sorted by the values of the streams
    int streams;

    /// If A's points are a square grid, its real levels and then its imaginary ones; else empty.
    const std::vector<float>& levels;

    /// For a grid, and for each stream: which b * size(levels) + level make it 0, and then 1.
    const std::int32_t* terms;
};

void demap(const Labelling& labelling, const Observation& observation, int n, float* llrs);

void ra_sweep(const Chain& chain);
void ra_flood(const Chain& chain);
void ldpc_iterate(const Layers& layers);
void ldpc_sweep(const Tiles& tiles);

/// For each mask, the expected number of wrong decisions, and the decisions, a bit a node.
void decide(
    int states, const float* beliefs, bool are_tiles, int nodes, float* doubt, std::uint8_t* signs);

} // namespace gr::pnc::core::simd
