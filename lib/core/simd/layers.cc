#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/layers.cc"
#include <hwy/foreach_target.h>

#include "simd/beliefs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

/// An edge's answer is the product of the spectra before it and of those after it.
template <int S>
struct Iterate {
    static constexpr std::ptrdiff_t tile = spectrum_width(S) * lanes;

    static HWY_INLINE Spectrum<S> certainly_zero()
    {
        Spectrum<S> ones;
        std::fill_n(ones.v, S - 1, splat(1));
        return ones;
    }

    static void run(const Layers layers)
    {
        std::ptrdiff_t first = 0;
        for (std::ptrdiff_t layer = 0; layer < layers.count; ++layer) {
            const std::ptrdiff_t degree = layers.degrees[layer];
            for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
                float* saved = layers.scratch + lane;
                auto before = certainly_zero();
                for (std::ptrdiff_t i = 0; i < degree; ++i) {
                    const auto own = read_edges<S>(layers.edges, layers.sources, first + i, lane);
                    own.store(saved + 2 * i * tile);
                    before.store(saved + (2 * i + 1) * tile);
                    before = before * own;
                }
            }
            for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
                const float* saved = layers.scratch + lane;
                auto after = certainly_zero();
                for (std::ptrdiff_t i = degree - 1; i >= 0; --i) {
                    const auto before = Spectrum<S>::load(saved + (2 * i + 1) * tile);
                    write_edges<S>(layers.edges, first + i, lane, before * after);
                    after = after * Spectrum<S>::load(saved + 2 * i * tile);
                }
            }
            first += degree;
        }
    }
};

void iterate_any(const Layers& layers) { for_states<Iterate>(layers.edges.states, layers); }

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(iterate_any);

void ldpc_iterate(const Layers& layers) { HWY_DYNAMIC_DISPATCH(iterate_any)(layers); }

} // namespace gr::pnc::core::simd
#endif
