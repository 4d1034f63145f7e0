// Arithmetic on the messages of one register's worth of lanes. Included once per target.
#if defined(PNC_MESSAGES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PNC_MESSAGES_INL_H
#undef PNC_MESSAGES_INL_H
#else
#define PNC_MESSAGES_INL_H
#endif

#include "simd/complex-inl.h"
#include "simd/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

using D = hn::CappedTag<float, lanes>;
using V = hn::Vec<D>;
using Complex = ComplexLanes<D>;
constexpr std::ptrdiff_t register_lanes = hn::MaxLanes(D());

HWY_INLINE V splat(float value) { return hn::Set(D(), value); }

template <std::ptrdiff_t Size>
struct Vectors {
    V v[Size];

    // Spelt out, since on ARM GCC builds an implicit one for the wrong target.
    HWY_INLINE Vectors() = default;

    static HWY_INLINE Vectors load(const float* tile)
    {
        Vectors result;
        for (std::ptrdiff_t i = 0; i < Size; ++i) {
            result.v[i] = hn::Load(D(), tile + i * lanes);
        }
        return result;
    }

    HWY_INLINE void store(float* tile) const
    {
        for (std::ptrdiff_t i = 0; i < Size; ++i) {
            hn::Store(v[i], D(), tile + i * lanes);
        }
    }

    HWY_INLINE Vectors operator*(const Vectors& other) const
    {
        Vectors result;
        for (std::ptrdiff_t i = 0; i < Size; ++i) {
            result.v[i] = hn::Mul(v[i], other.v[i]);
        }
        return result;
    }
};

template <int S>
using Message = Vectors<width(S)>;
template <int S>
using Spectrum = Vectors<spectrum_width(S)>;

template <int S>
void large_transform(V* v);

/// The unnormalised Walsh-Hadamard transform, in place.
template <int S>
HWY_INLINE void butterflies(V* v)
{
    if constexpr (S > 1) {
        if constexpr (S > 16) {
            large_transform<S / 2>(v);
            large_transform<S / 2>(v + S / 2);
        } else {
            butterflies<S / 2>(v);
            butterflies<S / 2>(v + S / 2);
        }
        for (int i = 0; i < S / 2; ++i) {
            const V low = v[i];
            v[i] = hn::Add(low, v[i + S / 2]);
            v[i + S / 2] = hn::Sub(low, v[i + S / 2]);
        }
    }
}

// Past eight states nothing stays in registers, and inlining would only bloat the code.
template <int S>
HWY_NOINLINE void large_transform(V* v)
{
    butterflies<S>(v);
}

template <int S>
HWY_INLINE void transform(V* v)
{
    if constexpr (S == 4) {
        // In this order v[1] == v[2] survives rounding, which keeps three-state messages exact.
        const V outer_sum = hn::Add(v[0], v[3]);
        const V outer_difference = hn::Sub(v[0], v[3]);
        const V inner_sum = hn::Add(v[1], v[2]);
        const V inner_difference = hn::Sub(v[1], v[2]);
        v[0] = hn::Add(outer_sum, inner_sum);
        v[1] = hn::Sub(outer_difference, inner_difference);
        v[2] = hn::Add(outer_difference, inner_difference);
        v[3] = hn::Sub(outer_sum, inner_sum);
    } else if constexpr (S > 8) {
        large_transform<S>(v);
    } else {
        butterflies<S>(v);
    }
}

template <int S>
HWY_INLINE Spectrum<S> to_spectrum(Message<S> p)
{
    Spectrum<S> result;
    if constexpr (S == 2) {
        result.v[0] = hn::Div(hn::Sub(splat(1), p.v[0]), hn::Add(splat(1), p.v[0]));
    } else {
        transform<S>(p.v);
        const V scale = hn::Div(splat(1), p.v[0]);
        for (int i = 1; i < S; ++i) {
            result.v[i - 1] = hn::Mul(p.v[i], scale);
        }
    }
    return result;
}

/// Just above the transform's rounding noise.
constexpr float least_weight = 2.5e-7F;

/// Probabilities times S, floored.
template <int S>
HWY_INLINE Vectors<S> to_weights(const Spectrum<S>& spectrum)
{
    Vectors<S> p;
    p.v[0] = splat(1);
    for (int i = 1; i < S; ++i) {
        p.v[i] = spectrum.v[i - 1];
    }
    transform<S>(p.v);
    for (int i = 0; i < S; ++i) {
        p.v[i] = hn::Max(p.v[i], splat(S * least_weight));
    }
    return p;
}

/// A variable node of degree two: one message times the evidence.
template <int S>
HWY_INLINE Spectrum<S> absorb(const Spectrum<S>& spectrum, const float* evidence_tile)
{
    const Vectors<S> p = to_weights<S>(spectrum);
    const auto evidence = Message<S>::load(evidence_tile);
    if constexpr (S == 2) {
        const V one = hn::Mul(p.v[1], evidence.v[0]);
        return {{hn::Div(hn::Sub(p.v[0], one), hn::Add(p.v[0], one))}};
    } else {
        return to_spectrum<S>(p * evidence);
    }
}

/// Calls Kernel<states>::run.
template <template <int> class Kernel, class... Arguments>
HWY_INLINE void for_states(int states, const Arguments&... arguments)
{
    switch (states) {
    case 2:
        return Kernel<2>::run(arguments...);
    case 4:
        return Kernel<4>::run(arguments...);
    case 8:
        return Kernel<8>::run(arguments...);
    case 16:
        return Kernel<16>::run(arguments...);
    case 32:
        return Kernel<32>::run(arguments...);
    default:
        return Kernel<max_states>::run(arguments...);
    }
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
