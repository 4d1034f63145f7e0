#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/tiles.cc"
#include <hwy/foreach_target.h>

#include "simd/messages-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

/// Reads a register's worth of eight floats, from `first` on and round the end.
class Turned
{
public:
    explicit HWY_INLINE Turned(std::ptrdiff_t first) : first_(first % lanes) {}

    HWY_INLINE V load(const float* row) const
    {
#if HWY_TARGET == HWY_SCALAR
        return splat(row[first_]);
#else
        static constexpr std::int32_t twice[2 * lanes]{
            0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7};
        const hn::RebindToSigned<D> integers;
        const auto places = hn::LoadU(integers, twice + first_);
#if HWY_MAX_BYTES > 16
        return hn::TableLookupLanes(hn::Load(D(), row), hn::IndicesFromVec(D(), places));
#else
        const auto within = hn::IndicesFromVec(D(), hn::And(places, hn::Set(integers, 3)));
        return hn::IfThenElse(hn::RebindMask(D(), hn::Lt(places, hn::Set(integers, 4))),
                              hn::TableLookupLanes(hn::Load(D(), row), within),
                              hn::TableLookupLanes(hn::Load(D(), row + 4), within));
#endif
#endif
    }

private:
    std::ptrdiff_t first_;
};

HWY_INLINE V at(const float* tile, std::ptrdiff_t component)
{
    return hn::Load(D(), tile + component * lanes);
}

HWY_INLINE void put(V value, float* tile, std::ptrdiff_t component)
{
    hn::Store(value, D(), tile + component * lanes);
}

/// One edge of a check, in two passes. Between them its message's place holds what the node sent,
/// `own` that message's spectrum, and `before` the product of the spectra of the edges before it.
///
/// Beliefs are normalised as they pass. A state that underflows stays ruled out, which it can only
/// do once several checks are sure. Transforms go by eight components, which fit the registers.
template <int S>
struct Edge {
    static constexpr int inner = std::min(S, 8);
    static constexpr int outer = S / inner;

    template <bool IsFirstSweep>
    static HWY_INLINE void
    read(Turned turned, const float* belief, float* message, float* own, float* before, float* next)
    {
        V v[S];
        for (int s = 0; s < S; s += inner) {
            for (int i = s; i < s + inner; ++i) {
                v[i] = turned.load(belief + i * lanes);
                v[i] = IsFirstSweep ? v[i] : hn::Div(v[i], at(message, i));
                put(v[i], message, i);
            }
            transform<inner>(v + s);
        }
        V scale = splat(1);
#pragma GCC unroll 8
        for (int i = 0; i < inner; ++i) {
            V u[outer];
            for (int j = 0; j < outer; ++j) {
                u[j] = v[j * inner + i];
            }
            butterflies<outer>(u);
            if (i == 0) {
                put(scale = hn::Div(splat(1), u[0]), own, 0);
            }
            for (int j = i == 0 ? 1 : 0; j < outer; ++j) {
                const V component = hn::Mul(u[j], scale);
                put(component, own, j * inner + i);
                put(hn::Mul(component, at(before, j * inner + i)), next, j * inner + i);
            }
        }
    }

    static HWY_INLINE void
    write(float* belief, float* message, const float* own, const float* before, V* after)
    {
        V v[S];
#pragma GCC unroll 8
        for (int i = 0; i < inner; ++i) {
            V u[outer];
            u[0] = splat(1);
            for (int j = i == 0 ? 1 : 0; j < outer; ++j) {
                const int s = j * inner + i;
                u[j] = hn::Mul(at(before, s), after[s]);
                after[s] = hn::Mul(after[s], at(own, s));
            }
            butterflies<outer>(u);
            for (int j = 0; j < outer; ++j) {
                v[j * inner + i] = u[j];
            }
        }
        const V scale = at(own, 0);
        for (int s = 0; s < S; s += inner) {
            transform<inner>(v + s);
            for (int i = s; i < s + inner; ++i) {
                const V weight = hn::Max(v[i], splat(S * least_weight));
                put(hn::Mul(hn::Mul(at(message, i), scale), weight), belief, i);
                put(weight, message, i);
            }
        }
    }
};

/// Beliefs and messages are ratios here. A belief that reaches its bound stays there.
template <>
struct Edge<2> {
    static constexpr float bound = 1e30F;

    template <bool IsFirstSweep>
    static HWY_INLINE void
    read(Turned turned, const float* belief, float* message, float* own, float* before, float* next)
    {
        const V whole = turned.load(belief);
        const auto is_free = hn::And(hn::Lt(whole, splat(bound)), hn::Gt(whole, splat(1 / bound)));
        const V certain = hn::IfThenElseZero(hn::Gt(whole, splat(1)), splat(1e7F * bound));
        const V sent =
            hn::IfThenElse(is_free, IsFirstSweep ? whole : hn::Div(whole, at(message, 0)), certain);
        const V bias = to_spectrum<2>({{sent}}).v[0];
        put(sent, message, 0);
        put(bias, own, 1);
        put(hn::Mul(bias, at(before, 1)), next, 1);
    }

    static HWY_INLINE void
    write(float* belief, float* message, const float* own, const float* before, V* after)
    {
        const auto weights = to_weights<2>({{hn::Mul(at(before, 1), after[1])}});
        const V ratio = hn::Div(weights.v[1], weights.v[0]);
        after[1] = hn::Mul(after[1], at(own, 1));
        put(hn::Min(hn::Mul(at(message, 0), ratio), splat(bound)), belief, 0);
        put(ratio, message, 0);
    }
};

template <int S>
struct TileSweep {
    static constexpr std::ptrdiff_t tile = width(S) * lanes;
    static constexpr std::ptrdiff_t slot = S * lanes;

    template <bool IsFirstSweep>
    static HWY_NOINLINE void sweep(const Tiles tiles)
    {
        std::fill_n(tiles.scratch, slot, 1.F);
        const TileEdge* edges = tiles.edges;
        float* messages = tiles.messages;
        for (std::ptrdiff_t check = 0; check < tiles.count; ++check) {
            const std::ptrdiff_t degree = tiles.degrees[check];
            for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
                for (std::ptrdiff_t i = 0; i < degree; ++i) {
                    float* before = tiles.scratch + 2 * i * slot + lane;
                    Edge<S>::template read<IsFirstSweep>(Turned(lane + edges[i].turn),
                                                         tiles.beliefs + edges[i].tile * tile,
                                                         messages + i * tile + lane,
                                                         before + slot,
                                                         before,
                                                         before + 2 * slot);
                }
            }
            for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
                V after[S];
                for (V& component : after) {
                    component = splat(1);
                }
                for (std::ptrdiff_t i = degree - 1; i >= 0; --i) {
                    const float* before = tiles.scratch + 2 * i * slot + lane;
                    Edge<S>::write(tiles.beliefs + edges[i].tile * tile + lane,
                                   messages + i * tile + lane,
                                   before + slot,
                                   before,
                                   after);
                }
            }
            edges += degree;
            messages += degree * tile;
        }
    }

    static void run(const Tiles& tiles)
    {
        return tiles.is_first_sweep ? sweep<true>(tiles) : sweep<false>(tiles);
    }
};

void sweep_tiles(const Tiles& tiles) { for_states<TileSweep>(tiles.states, tiles); }

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(sweep_tiles);

void ldpc_sweep(const Tiles& tiles) { HWY_DYNAMIC_DISPATCH(sweep_tiles)(tiles); }

} // namespace gr::pnc::core::simd
#endif
