#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/layers.cc"
#include <hwy/foreach_target.h>

#include "simd/beliefs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

/// The shorter way for a binary layer whose beliefs nothing else changes between reading and
/// writing: they are stored outright, not multiplied in place.
HWY_INLINE void update_disjoint(const Layers& layers,
                                std::ptrdiff_t first,
                                std::ptrdiff_t degree,
                                std::ptrdiff_t lane)
{
    float* const beliefs = layers.edges.beliefs;
    float* const reciprocals = layers.edges.reciprocal + first * lanes + lane;
    const std::int32_t* const nodes = layers.edges.node + first * lanes + lane;
    float* const saved = layers.scratch;
    V before = splat(1);
    for (std::ptrdiff_t at = 0; at < degree * lanes; at += lanes) {
        const V ratio =
            hn::Mul(gather_floats(beliefs, nodes + at), hn::Load(D(), reciprocals + at));
        const V own = to_spectrum<2>({{ratio}}).v[0];
        Vectors<3>{{ratio, own, before}}.store(saved + 3 * at);
        before = hn::Mul(before, own);
    }
    V after = splat(1);
    for (std::ptrdiff_t at = (degree - 1) * lanes; at >= 0; at -= lanes) {
        const auto kept = Vectors<3>::load(saved + 3 * at);
        const auto weights = to_weights<2>({{hn::Mul(kept.v[2], after)}});
        after = hn::Mul(after, kept.v[1]);
        hn::Store(hn::Div(weights.v[0], weights.v[1]), D(), reciprocals + at);
        scatter_floats(
            hn::Div(hn::Mul(kept.v[0], weights.v[1]), weights.v[0]), beliefs, nodes + at);
    }
}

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

    static HWY_INLINE void update(const Layers& layers, std::ptrdiff_t first, std::ptrdiff_t degree)
    {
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
    }

    static void run(const Layers layers)
    {
        const bool is_plain =
            S == 2 && !layers.edges.may_saturate && layers.sources == layers.edges.beliefs;
        std::ptrdiff_t first = 0;
        for (std::ptrdiff_t layer = 0; layer < layers.count; first += layers.degrees[layer++]) {
            if (!is_plain || layers.disjoint[layer] == 0) {
                update(layers, first, layers.degrees[layer]);
                continue;
            }
            for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
                update_disjoint(layers, first, layers.degrees[layer], lane);
            }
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
