// Arithmetic on the costs of one register's worth of lanes. Included once per target.
#if defined(PNC_COSTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PNC_COSTS_INL_H
#undef PNC_COSTS_INL_H
#else
#define PNC_COSTS_INL_H
#endif

#include "simd/costs.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Bytes = hn::CappedTag<Cost, cost_lanes>;
using B = hn::Vec<Bytes>;
constexpr std::ptrdiff_t byte_lanes = hn::MaxLanes(Bytes());

HWY_INLINE B bytes_of(int value) { return hn::Set(Bytes(), static_cast<Cost>(value)); }

template <int S, std::ptrdiff_t Lanes = cost_lanes>
struct Costs {
    using Bytes = hn::CappedTag<Cost, Lanes>;
    using B = hn::Vec<Bytes>;

    B v[S];

    // Spelt out, since on ARM GCC builds an implicit one for the wrong target.
    HWY_INLINE Costs() = default;

    static HWY_INLINE Costs load(const Cost* first, std::ptrdiff_t stride = Lanes)
    {
        Costs result;
#pragma GCC unroll 16
        for (int s = 0; s < S; ++s) {
            result.v[s] = hn::LoadU(Bytes(), first + s * stride);
        }
        return result;
    }

    HWY_INLINE void store(Cost* first, std::ptrdiff_t stride = Lanes) const
    {
#pragma GCC unroll 16
        for (int s = 0; s < S; ++s) {
            hn::StoreU(v[s], Bytes(), first + s * stride);
        }
    }

    /// From 32 rows, for the lanes from `lane` on.
    static HWY_INLINE Costs load_rows(const Cost* rows, std::ptrdiff_t lane)
    {
#if HWY_TARGET == HWY_SCALAR
        return load(rows + row_of_lane(lane, S) * S, 1);
#else
        return load(rows + lane).shuffled().shuffled().shuffled().shuffled();
#endif
    }

    HWY_INLINE void store_rows(Cost* rows, std::ptrdiff_t lane) const
    {
#if HWY_TARGET == HWY_SCALAR
        store(rows + row_of_lane(lane, S) * S, 1);
#else
        Costs result = *this;
#pragma GCC unroll 4
        for (int count = 1; count < S; count *= 2) {
            result = result.shuffled();
        }
        result.store(rows + lane);
#endif
    }

    HWY_INLINE B least() const
    {
        Costs rest = *this;
#pragma GCC unroll 4
        for (int half = S / 2; half >= 1; half /= 2) {
#pragma GCC unroll 8
            for (int s = 0; s < half; ++s) {
                rest.v[s] = hn::Min(rest.v[s], rest.v[s + half]);
            }
        }
        return rest.v[0];
    }

    /// With 0 for the least, and none above `most`.
    HWY_INLINE Costs normalised(B most) const { return normalised().capped(most); }

    HWY_INLINE Costs normalised() const
    {
        const B offset = least();
        Costs result;
#pragma GCC unroll 16
        for (int s = 0; s < S; ++s) {
            result.v[s] = hn::Sub(v[s], offset);
        }
        return result;
    }

    HWY_INLINE Costs capped(B most) const
    {
        Costs result;
#pragma GCC unroll 16
        for (int s = 0; s < S; ++s) {
            result.v[s] = hn::Min(v[s], most);
        }
        return result;
    }

    /// It saturates.
    HWY_INLINE Costs operator+(const Costs& other) const
    {
        Costs result;
#pragma GCC unroll 16
        for (int s = 0; s < S; ++s) {
            result.v[s] = hn::SaturatedAdd(v[s], other.v[s]);
        }
        return result;
    }

private:
#if HWY_TARGET != HWY_SCALAR
    /// A perfect shuffle. Of a byte's number among the registers' blocks, it moves the highest bit
    /// to the lowest place. So some of them swap the bits of the state with those of the lane.
    HWY_INLINE Costs shuffled() const
    {
        Costs result;
#pragma GCC unroll 8
        for (int s = 0; s < S / 2; ++s) {
            result.v[2 * s] = hn::InterleaveLower(Bytes(), v[s], v[s + S / 2]);
            result.v[2 * s + 1] = hn::InterleaveUpper(Bytes(), v[s], v[s + S / 2]);
        }
        return result;
    }
#endif
};

/// Copies rows that lie apart.
template <int S>
HWY_INLINE void
gather_rows(const Cost* rows, const std::int32_t* order, std::ptrdiff_t tiles, Cost* out)
{
    for (std::ptrdiff_t first = 0; first < tiles * cost_lanes; first += 8) {
#pragma GCC unroll 8
        for (std::ptrdiff_t i = first; i < first + 8; ++i) {
            hwy::CopyBytes<S>(rows + std::ptrdiff_t{S} * order[i], out + S * i);
        }
    }
}

/// -log(exp(-a) + exp(-b)) by two straight lines, plus a constant.
template <class Vector>
HWY_INLINE Vector soft_min(Vector a, Vector b)
{
    const Vector about_log_2 = hn::Set(hn::DFromV<Vector>(), 5);
    return hn::Min(hn::Add(hn::Min(a, b), about_log_2), hn::AverageRound(a, b));
}

template <bool IsSoft, class Vector>
HWY_INLINE Vector either(Vector a, Vector b)
{
    return IsSoft ? soft_min(a, b) : hn::Min(a, b);
}

/// The cost that a XOR of two nodes is in `state`, over `Count` states of the first from `first`
/// on.
template <int S, bool IsSoft, int Count, std::ptrdiff_t Lanes>
HWY_INLINE typename Costs<S, Lanes>::B
cheapest(const Costs<S, Lanes>& a, const Costs<S, Lanes>& b, int state, int first)
{
    if constexpr (Count == 1) {
        return hn::Add(a.v[first], b.v[state ^ first]);
    } else {
        return either<IsSoft>(cheapest<S, IsSoft, Count / 2>(a, b, state, first),
                              cheapest<S, IsSoft, Count / 2>(a, b, state, first + Count / 2));
    }
}

/// The XOR convolution of two normalised messages. Unless it is soft, it is normalised too.
template <int S, bool IsSoft, std::ptrdiff_t Lanes>
HWY_INLINE Costs<S, Lanes> convolved(const Costs<S, Lanes>& a, const Costs<S, Lanes>& b)
{
    Costs<S, Lanes> result;
#pragma GCC unroll 16
    for (int state = 0; state < S; ++state) {
        result.v[state] = cheapest<S, IsSoft, S>(a, b, state, 0);
    }
    return result;
}

/// Calls Kernel<states>::run.
template <template <int> class Kernel, class... Arguments>
HWY_INLINE void for_cost_states(int states, const Arguments&... arguments)
{
    switch (states) {
    case 4:
        return Kernel<4>::run(arguments...);
    case 8:
        return Kernel<8>::run(arguments...);
    default:
        return Kernel<16>::run(arguments...);
    }
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
