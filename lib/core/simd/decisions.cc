#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/decisions.cc"
#include <hwy/foreach_target.h>

#include "simd/beliefs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

/// Component m of a belief's spectrum is P(0) - P(1) for the function with mask m.
template <int S>
struct Decide {
    static HWY_INLINE Message<S>
    load_nodes(const float* beliefs, bool are_tiles, std::ptrdiff_t first)
    {
        static constexpr std::int32_t consecutive[lanes] = {0, 1, 2, 3, 4, 5, 6, 7};
        if constexpr (S == 2) {
            return Message<S>::load(beliefs + first);
        } else {
            if (are_tiles) {
                return Message<S>::load(beliefs + first / lanes * S * lanes + first % lanes);
            }
            return gather<S>(beliefs + first * width(S), consecutive);
        }
    }

    static void
    run(const float* beliefs, bool are_tiles, int nodes, float* doubt, std::uint8_t* signs)
    {
        // Just short of 1, so that rounding does not add up to doubt over a long frame.
        const V certain = splat(1 - 4e-7F);
        const std::ptrdiff_t row = tiles(nodes);
        Spectrum<S> sums;
        std::fill_n(sums.v, S - 1, splat(0));
        for (std::ptrdiff_t first = 0; first < nodes; first += register_lanes) {
            const auto spectrum = to_spectrum<S>(load_nodes(beliefs, are_tiles, first));
            const auto real = hn::FirstN(D(), std::min(register_lanes, nodes - first));
            const auto shift = first % lanes;
            for (int m = 1; m < S; ++m) {
                const V bias = spectrum.v[m - 1];
                const V lack = hn::Max(hn::Sub(certain, hn::Abs(bias)), splat(0));
                sums.v[m - 1] = hn::Add(sums.v[m - 1], hn::IfThenElseZero(real, lack));
                std::uint8_t ones[8] = {};
                hn::StoreMaskBits(D(), hn::Lt(bias, splat(0)), ones);
                std::uint8_t& packed = signs[m * row + first / lanes];
                packed =
                    register_lanes == lanes || shift == 0 ? ones[0] : packed | ones[0] << shift;
            }
        }
        for (int m = 1; m < S; ++m) {
            doubt[m] = hn::GetLane(hn::SumOfLanes(D(), sums.v[m - 1])) / 2;
        }
    }
};

void decide_any(
    int states, const float* beliefs, bool are_tiles, int nodes, float* doubt, std::uint8_t* signs)
{
    for_states<Decide>(states, beliefs, are_tiles, nodes, doubt, signs);
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(decide_any);

void decide(
    int states, const float* beliefs, bool are_tiles, int nodes, float* doubt, std::uint8_t* signs)
{
    HWY_DYNAMIC_DISPATCH(decide_any)(states, beliefs, are_tiles, nodes, doubt, signs);
}

} // namespace gr::pnc::core::simd
#endif
