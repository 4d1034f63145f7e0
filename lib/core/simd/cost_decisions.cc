#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/cost_decisions.cc"
#include <hwy/foreach_target.h>

#include "simd/costs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

template <int S>
HWY_INLINE Costs<S> load_nodes(const CostBeliefs& beliefs, std::ptrdiff_t first)
{
    if (beliefs.stride != 0) {
        return Costs<S>::load(beliefs.costs + first, beliefs.stride);
    }
    const std::ptrdiff_t lane = first % cost_lanes;
    return Costs<S>::load_rows(beliefs.costs + (first - lane) * S, lane);
}

template <int S>
struct BestStates {
    static void run(const CostBeliefs beliefs, std::uint8_t* best)
    {
        for (std::ptrdiff_t first = 0; first < beliefs.count; first += byte_lanes) {
            const auto costs = load_nodes<S>(beliefs, first);
            const B least = costs.least();
            B state = bytes_of(S - 1);
#pragma GCC unroll 16
            for (int s = S - 2; s >= 0; --s) {
                state = hn::IfThenElse(hn::Eq(costs.v[s], least), bytes_of(s), state);
            }
            hn::StoreU(state, Bytes(), best + first);
        }
    }
};

#if HWY_TARGET == HWY_SCALAR
using Sums = hn::CappedTag<float, 1>;
#else
using Sums = hn::Repartition<float, Bytes>;
#endif

/// Adds 2^(-cost / 4) of each lane, roughly: the cost is shifted into a float's exponent.
HWY_INLINE hn::Vec<Sums> add_odds(hn::Vec<Sums> sums, B costs)
{
    const hn::RebindToUnsigned<Sums> words;
    const auto odds = [&](auto shifted) HWY_ATTR {
        const auto exponent = hn::And(shifted, hn::Set(words, 255U << 21));
        return hn::BitCast(Sums(), hn::Sub(hn::Set(words, 127U << 23), exponent));
    };
#if HWY_TARGET == HWY_SCALAR
    return hn::Add(sums, odds(hn::ShiftLeft<21>(hn::PromoteTo(words, costs))));
#else
    const auto four = hn::BitCast(words, costs);
    const auto low = hn::Add(odds(hn::ShiftLeft<21>(four)), odds(hn::ShiftLeft<13>(four)));
    const auto high = hn::Add(odds(hn::ShiftLeft<5>(four)), odds(hn::ShiftRight<3>(four)));
    return hn::Add(sums, hn::Add(low, high));
#endif
}

template <int S>
struct Doubts {
    static void run(const CostBeliefs beliefs, const LinearMap& masks, float* doubt)
    {
        // For each mask, where the lines of its even states lie, and then those of its odd ones.
        std::array<std::array<std::ptrdiff_t, S>, S> lines{};
        hn::Vec<Sums> sums[S];
        for (const Mask mask : masks) {
            std::array<int, 2> next{0, S / 2};
            for (int s = 0; s < S; ++s) {
                lines[mask][next[parity(s & mask)]++] = s * cost_lanes;
            }
            sums[mask] = hn::Zero(Sums());
        }
        HWY_ALIGN Cost tile[S * cost_lanes];
        for (std::ptrdiff_t first = 0; first < beliefs.count; first += byte_lanes) {
            load_nodes<S>(beliefs, first).store(tile);
            const auto is_node = hn::FirstN(Bytes(), std::min(byte_lanes, beliefs.count - first));
            const B idle = hn::IfThenZeroElse(is_node, bytes_of(255));
            for (const Mask mask : masks) {
                B even = bytes_of(255);
                B odd = even;
#pragma GCC unroll 8
                for (int i = 0; i < S / 2; ++i) {
                    even = hn::Min(even, hn::Load(Bytes(), tile + lines[mask][i]));
                    odd = hn::Min(odd, hn::Load(Bytes(), tile + lines[mask][S / 2 + i]));
                }
                const B margin = hn::Sub(hn::Max(even, odd), hn::Min(even, odd));
                // An even chance is half an error, and not a whole one.
                sums[mask] = add_odds(sums[mask], hn::Or(hn::Max(margin, bytes_of(4)), idle));
            }
        }
        for (const Mask mask : masks) {
            doubt[mask] += hn::GetLane(hn::SumOfLanes(Sums(), sums[mask]));
        }
    }
};

void best_of_any(const CostBeliefs& beliefs, std::uint8_t* best)
{
    for_cost_states<BestStates>(beliefs.states, beliefs, best);
}

void doubts_of_any(const CostBeliefs& beliefs, const LinearMap& masks, float* doubt)
{
    for_cost_states<Doubts>(beliefs.states, beliefs, masks, doubt);
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(best_of_any);
HWY_EXPORT(doubts_of_any);

void best_states(const CostBeliefs& beliefs, std::uint8_t* best)
{
    HWY_DYNAMIC_DISPATCH(best_of_any)(beliefs, best);
}

void add_doubts(const CostBeliefs& beliefs, const LinearMap& masks, float* doubt)
{
    HWY_DYNAMIC_DISPATCH(doubts_of_any)(beliefs, masks, doubt);
}

} // namespace gr::pnc::core::simd
#endif
