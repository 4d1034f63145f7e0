// Moves messages between lanes and the scattered beliefs of nodes. Included once per target.
#if defined(PNC_BELIEFS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PNC_BELIEFS_INL_H
#undef PNC_BELIEFS_INL_H
#else
#define PNC_BELIEFS_INL_H
#endif

#include "simd/messages-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

// Beliefs are held within the first bound. Lanes that meet at one node can carry it further
// together, and are clipped at the second.
constexpr float held_belief = 1e24F;
constexpr float clipped_belief = 1e31F;

template <bool Clip, class Tag>
HWY_INLINE void multiply(Tag tag, float* belief, hn::Vec<Tag> factor)
{
    auto product = hn::Mul(hn::Load(tag, belief), factor);
    if constexpr (Clip) {
        product = hn::Min(hn::Max(product, hn::Set(tag, 1 / clipped_belief)),
                          hn::Set(tag, clipped_belief));
    }
    hn::Store(product, tag, belief);
}

#if HWY_TARGET != HWY_SCALAR
using Quad = hn::Full128<float>;

/// Transposes four vectors within each 128-bit block.
HWY_INLINE void transpose(V* v)
{
    const hn::Repartition<std::uint64_t, D> pairs;
    const auto low01 = hn::BitCast(pairs, hn::InterleaveLower(D(), v[0], v[1]));
    const auto low23 = hn::BitCast(pairs, hn::InterleaveLower(D(), v[2], v[3]));
    const auto high01 = hn::BitCast(pairs, hn::InterleaveUpper(D(), v[0], v[1]));
    const auto high23 = hn::BitCast(pairs, hn::InterleaveUpper(D(), v[2], v[3]));
    v[0] = hn::BitCast(D(), hn::InterleaveLower(pairs, low01, low23));
    v[1] = hn::BitCast(D(), hn::InterleaveUpper(pairs, low01, low23));
    v[2] = hn::BitCast(D(), hn::InterleaveLower(pairs, high01, high23));
    v[3] = hn::BitCast(D(), hn::InterleaveUpper(pairs, high01, high23));
}
#endif

/// Plain loads: the gather instruction is slower on AMD, and on Intel since its Downfall fix.
HWY_INLINE V gather_floats(const float* values, const std::int32_t* index)
{
#if HWY_TARGET == HWY_SCALAR
    return splat(values[*index]);
#else
    const auto quad = [values](const std::int32_t* i) HWY_ATTR {
        auto v = hn::Set(Quad(), values[i[0]]);
        v = hn::InsertLane(v, 1, values[i[1]]);
        v = hn::InsertLane(v, 2, values[i[2]]);
        return hn::InsertLane(v, 3, values[i[3]]);
    };
#if HWY_MAX_BYTES > 16
    return hn::Combine(D(), quad(index + 4), quad(index));
#else
    return quad(index);
#endif
#endif
}

HWY_INLINE void scatter_floats(V v, float* values, const std::int32_t* index)
{
    HWY_ALIGN float each[register_lanes];
    hn::Store(v, D(), each);
    for (int lane = 0; lane < register_lanes; ++lane) {
        values[index[lane]] = each[lane];
    }
}

/// Size floats from one row for each lane, transposed.
template <std::ptrdiff_t Size>
HWY_INLINE Vectors<Size> load_rows(const float* const* rows)
{
    Vectors<Size> result;
#if HWY_TARGET == HWY_SCALAR
    for (int s = 0; s < Size; ++s) {
        result.v[s] = splat(rows[0][s]);
    }
#else
    for (int s = 0; s < Size; s += 4) {
        for (int lane = 0; lane < 4; ++lane) {
            const auto low = hn::LoadU(Quad(), rows[lane] + s);
#if HWY_MAX_BYTES > 16
            result.v[s + lane] = hn::Combine(D(), hn::LoadU(Quad(), rows[lane + 4] + s), low);
#else
            result.v[s + lane] = low;
#endif
        }
        transpose(result.v + s);
    }
#endif
    return result;
}

template <int S>
HWY_INLINE Message<S> gather(const float* beliefs, const std::int32_t* node)
{
    if constexpr (S == 2) {
        return {{gather_floats(beliefs, node)}};
    } else {
        const float* rows[register_lanes];
        for (int lane = 0; lane < register_lanes; ++lane) {
            rows[lane] = beliefs + node[lane] * width(S);
        }
        return load_rows<S>(rows);
    }
}

/// Multiplies in place, lane after lane, so two lanes may name the same node.
template <int S, bool Clip>
HWY_INLINE void multiply_into(float* beliefs, const std::int32_t* node, Message<S> factor)
{
    if constexpr (S == 2) {
        HWY_ALIGN float factors[register_lanes];
        hn::Store(factor.v[0], D(), factors);
        for (int lane = 0; lane < register_lanes; ++lane) {
            const float product = beliefs[node[lane]] * factors[lane];
            beliefs[node[lane]] =
                Clip ? std::min(std::max(product, 1 / clipped_belief), clipped_belief) : product;
        }
    } else {
#if HWY_TARGET == HWY_SCALAR
        for (int s = 0; s < S; ++s) {
            multiply<Clip>(D(), beliefs + node[0] * width(S) + s, factor.v[s]);
        }
#else
        float* rows[register_lanes];
        for (int lane = 0; lane < register_lanes; ++lane) {
            rows[lane] = beliefs + node[lane] * width(S);
        }
        for (int s = 0; s < S; s += 4) {
            transpose(factor.v + s);
            for (int lane = 0; lane < 4; ++lane) {
                const V part = factor.v[s + lane];
#if HWY_MAX_BYTES > 16
                multiply<Clip>(Quad(), rows[lane] + s, hn::LowerHalf(part));
                multiply<Clip>(Quad(), rows[lane + 4] + s, hn::UpperHalf(Quad(), part));
#else
                multiply<Clip>(Quad(), rows[lane] + s, part);
#endif
            }
        }
#endif
    }
}

/// What the nodes send along the edges of one tile, from `lane` on.
template <int S>
HWY_INLINE Spectrum<S>
read_edges(const Edges& edges, const float* beliefs, std::ptrdiff_t tile, std::ptrdiff_t lane)
{
    const auto reciprocal = Message<S>::load(edges.reciprocal + tile * width(S) * lanes + lane);
    return to_spectrum<S>(gather<S>(beliefs, edges.node + tile * lanes + lane) * reciprocal);
}

/// Replaces the messages that some edges carry to their nodes.
template <int S>
HWY_INLINE void
write_edges(const Edges& edges, std::ptrdiff_t tile, std::ptrdiff_t lane, const Spectrum<S>& news)
{
    float* stored = edges.reciprocal + tile * width(S) * lanes + lane;
    const std::int32_t* node = edges.node + tile * lanes + lane;
    const auto weights = to_weights<S>(news);
    const auto old_reciprocal = Message<S>::load(stored);
    Message<S> change;
    Message<S> reciprocal;
    if constexpr (S == 2) {
        // Two divisions that need not wait for each other.
        change.v[0] = hn::Div(hn::Mul(weights.v[1], old_reciprocal.v[0]), weights.v[0]);
        reciprocal.v[0] = hn::Div(weights.v[0], weights.v[1]);
    } else {
        change = weights * old_reciprocal;
        for (int s = 0; s < S; ++s) {
            reciprocal.v[s] = hn::Div(splat(1), weights.v[s]);
        }
    }
    if (edges.may_saturate) {
        // Clipping a belief would make later divisions take out more than was put in. So a
        // component that would leave the range keeps its old message instead.
        const Message<S> belief = gather<S>(edges.beliefs, node);
        for (int s = 0; s < width(S); ++s) {
            const V next = hn::Mul(belief.v[s], change.v[s]);
            const auto leaves = hn::Or(hn::Lt(next, hn::Min(belief.v[s], splat(1 / held_belief))),
                                       hn::Gt(next, hn::Max(belief.v[s], splat(held_belief))));
            change.v[s] = hn::IfThenElse(leaves, splat(1), change.v[s]);
            reciprocal.v[s] = hn::IfThenElse(leaves, old_reciprocal.v[s], reciprocal.v[s]);
        }
        multiply_into<S, true>(edges.beliefs, node, change);
    } else {
        multiply_into<S, false>(edges.beliefs, node, change);
    }
    reciprocal.store(stored);
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
