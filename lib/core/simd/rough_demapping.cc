#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/rough_demapping.cc"
#include <hwy/foreach_target.h>

#include "simd/symbols-inl.h"

#include <gnuradio/pnc/core/rough_demapper.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

using Whole = hn::RebindToSigned<D>;

/// 2^-distance^2 by a straight line in each octave, and at least 2^-Deepest. From 512 on a float's
/// last bits count in steps of 2^-14, and moved up they are an exponent and a mantissa.
template <int Deepest>
HWY_INLINE V likelihood(V distance)
{
    const V fixed = hn::NegMulAdd(distance, distance, splat(512 + 127));
    const V floored = hn::Max(fixed, splat(512 + 127 - Deepest));
    return hn::BitCast(D(), hn::ShiftLeft<9>(hn::BitCast(Whole(), floored)));
}

/// By the same straight lines, so it is exact where one term outweighs the others.
HWY_INLINE V log_ratio(V zero, V one)
{
    const auto steps = hn::Sub(hn::BitCast(Whole(), zero), hn::BitCast(Whole(), one));
    return hn::Mul(hn::ConvertTo(D(), steps), splat(M_LN2 / (1 << 23)));
}

/// From the likelihoods of all labels, which it spoils, to the LLRs of their bits.
template <int Labels>
HWY_INLINE void bit_llrs(V* likelihoods, V* llrs)
{
    if constexpr (Labels > 1) {
        V zero = likelihoods[0];
        V one = likelihoods[Labels / 2];
        likelihoods[0] = hn::Add(zero, one);
#pragma GCC unroll 16
        for (int i = 1; i < Labels / 2; ++i) {
            zero = hn::Add(zero, likelihoods[i]);
            one = hn::Add(one, likelihoods[Labels / 2 + i]);
            likelihoods[i] = hn::Add(likelihoods[i], likelihoods[Labels / 2 + i]);
        }
        *llrs = log_ratio(zero, one);
        bit_llrs<Labels / 2>(likelihoods, llrs + 1);
    }
}

/// A gain as its size, and the turn that makes it real.
struct Direction {
    V size;
    V cosine;
    V sine;

    explicit HWY_INLINE Direction(Complex h)
    {
        size = hn::Sqrt(hn::MulAdd(h.re, h.re, hn::Mul(h.im, h.im)));
        const auto is_silent = hn::Lt(size, splat(1e-15F));
        const V inverse = hn::Div(splat(1), size);
        cosine = hn::IfThenElse(is_silent, splat(1), hn::Mul(h.re, inverse));
        sine = hn::IfThenZeroElse(is_silent, hn::Mul(h.im, inverse));
    }

    HWY_INLINE Complex along(Complex x, V scale) const
    {
        return {hn::Mul(hn::MulAdd(x.re, cosine, hn::Mul(x.im, sine)), scale),
                hn::Mul(hn::NegMulAdd(x.re, sine, hn::Mul(x.im, cosine)), scale)};
    }
};

/// In the units of `likelihood`. Past the end it repeats the last.
HWY_INLINE Complex load_scaled(const Sample* samples, std::ptrdiff_t first, std::ptrdiff_t n)
{
    const V scale = splat(1.20112241F);
    if (first + register_lanes <= n) {
        return Complex::load(samples + first, scale);
    }
    Sample last[register_lanes];
    std::fill_n(last, register_lanes, samples[n - 1]);
    std::copy(samples + first, samples + n, last);
    return Complex::load(last, scale);
}

/// `witness` is finite where the symbol is usable.
template <int Bits>
HWY_INLINE void store_symbols(const V* by_bit, V witness, std::ptrdiff_t count, float* out)
{
    HWY_ALIGN float rows[Bits][register_lanes];
    const auto usable = hn::IsFinite(witness);
#pragma GCC unroll 10
    for (int bit = 0; bit < Bits; ++bit) {
        hn::Store(hn::IfThenElseZero(usable, by_bit[bit]), D(), rows[bit]);
    }
    for (std::ptrdiff_t lane = 0; lane < std::min(count, register_lanes); ++lane) {
#pragma GCC unroll 10
        for (int bit = 0; bit < Bits; ++bit) {
            out[lane * Bits + bit] = rows[bit][lane];
        }
    }
}

template <int Half>
HWY_NOINLINE void demap_axes(const Axes& axes, const Sample* y, const Sample* h, int n, float* llrs)
{
    constexpr int side = 1 << Half;
    for (std::ptrdiff_t first = 0; first < n; first += register_lanes) {
        const Direction gain(load_scaled(h, first, n));
        const Complex seen = gain.along(load_scaled(y, first, n), splat(1));
        V by_bit[2 * Half];
        for (const bool is_real : {false, true}) {
            const float* levels = is_real ? axes.real.data() : axes.imaginary.data();
            const V part = is_real ? seen.re : seen.im;
            V likelihoods[side];
#pragma GCC unroll 32
            for (int i = 0; i < side; ++i) {
                likelihoods[i] = likelihood<100>(hn::NegMulAdd(gain.size, splat(levels[i]), part));
            }
            bit_llrs<side>(likelihoods, by_bit + (is_real ? Half : 0));
        }
        store_symbols<2 * Half>(by_bit,
                                hn::Add(hn::Add(seen.re, seen.im), gain.size),
                                n - first,
                                llrs + first * 2 * Half);
    }
}

struct Overlaid {
    const Axes& under;
    float rest;
    const Points& points;
    const Sample* y;
    const Sample* h_under;
    const Sample* h;
    int n;
};

template <int Side>
HWY_INLINE V any_level(V part, const V* levels)
{
    V sum = likelihood<60>(hn::Sub(part, levels[0]));
#pragma GCC unroll 8
    for (int i = 1; i < Side; ++i) {
        sum = hn::Add(sum, likelihood<60>(hn::Sub(part, levels[i])));
    }
    return sum;
}

/// Given the overlay's point, the likelihood is a real part's times an imaginary part's.
template <int Side, int Bits>
HWY_NOINLINE void demap_overlay(const Overlaid slot, float* llrs)
{
    for (std::ptrdiff_t first = 0; first < slot.n; first += register_lanes) {
        const Direction gain(load_scaled(slot.h_under, first, slot.n));
        const V noise =
            hn::MulAdd(hn::Mul(gain.size, gain.size), splat(slot.rest * M_LN2), splat(1));
        const V scale = hn::Div(splat(1), hn::Sqrt(noise));
        const Complex seen = gain.along(load_scaled(slot.y, first, slot.n), scale);
        const Complex h = gain.along(load_scaled(slot.h, first, slot.n), scale);
        V real[Side];
        V imaginary[Side];
        for (int i = 0; i < Side; ++i) {
            real[i] = hn::Mul(hn::Mul(gain.size, scale), splat(slot.under.real[i]));
            imaginary[i] = hn::Mul(hn::Mul(gain.size, scale), splat(slot.under.imaginary[i]));
        }
        V likelihoods[1 << Bits];
        for (int label = 0; label < 1 << Bits; ++label) {
            const Complex rest = seen - h * slot.points[label];
            likelihoods[label] =
                hn::Mul(any_level<Side>(rest.re, real), any_level<Side>(rest.im, imaginary));
        }
        V by_bit[Bits];
        bit_llrs<1 << Bits>(likelihoods, by_bit);
        const V witness = hn::Add(hn::Add(seen.re, seen.im), hn::Add(h.re, h.im));
        store_symbols<Bits>(by_bit, witness, slot.n - first, llrs + first * Bits);
    }
}

void demap_any_axes(const Axes& axes, const Sample* y, const Sample* h, int n, float* llrs)
{
    constexpr std::array kernels{
        demap_axes<1>, demap_axes<2>, demap_axes<3>, demap_axes<4>, demap_axes<5>};
    kernels.at(axes.bits() / 2 - 1)(axes, y, h, n, llrs);
}

template <int Side>
void demap_over(const Overlaid& slot, float* llrs)
{
    switch (slot.points.size()) {
    case 2:
        return demap_overlay<Side, 1>(slot, llrs);
    case 4:
        return demap_overlay<Side, 2>(slot, llrs);
    default:
        return demap_overlay<Side, 4>(slot, llrs);
    }
}

void demap_any_overlay(const Axes& under,
                       float rest,
                       const Points& points,
                       const Sample* y,
                       const Sample* h_under,
                       const Sample* h,
                       int n,
                       float* llrs)
{
    constexpr std::array kernels{demap_over<2>, demap_over<4>, demap_over<8>};
    kernels.at(under.bits() / 2 - 1)({under, rest, points, y, h_under, h, n}, llrs);
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(demap_any_axes);
HWY_EXPORT(demap_any_overlay);

} // namespace gr::pnc::core::simd

namespace gr::pnc::core {

using namespace simd;

void Axes::validate() const
{
    const std::size_t side = real.size();
    require(side >= 2 && side <= 32 && (side & (side - 1)) == 0 && imaginary.size() == side,
            "both axes need 2, 4, 8, 16 or 32 levels");
}

void rough_llrs(const Axes& axes, const Sample* y, const Sample* h, int n, float* llrs)
{
    axes.validate();
    HWY_DYNAMIC_DISPATCH(demap_any_axes)(axes, y, h, n, llrs);
}

void rough_overlay_llrs(const Axes& under,
                        float rest,
                        const Points& points,
                        const Sample* y,
                        const Sample* h_under,
                        const Sample* h,
                        int n,
                        float* llrs)
{
    under.validate();
    const std::size_t size = points.size();
    require(under.real.size() <= 8 && (size == 2 || size == 4 || size == 16),
            "an overlay has 2, 4 or 16 points, over a grid of up to 8 levels");
    HWY_DYNAMIC_DISPATCH(demap_any_overlay)(under, rest, points, y, h_under, h, n, llrs);
}

} // namespace gr::pnc::core
#endif
