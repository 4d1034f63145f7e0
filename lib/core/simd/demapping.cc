#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/demapping.cc"
#include <hwy/foreach_target.h>

#include "simd/kernels.h"
#include "simd/symbols-inl.h"

#include <gnuradio/pnc/core/demapper.h>

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

using Integers = hn::RebindToSigned<D>;

/// From 1 to 2.
HWY_INLINE V mantissa(V x)
{
    return hn::OrAnd(splat(1), x, hn::BitCast(D(), hn::Set(Integers(), (1 << 23) - 1)));
}

/// Adds 2^-excess, and at least 2^-60. From 512 on a float's last bits count in steps of 2^-14.
/// Moved up into the exponent they are their own exponential, but for a factor that depends on the
/// mantissa alone. A parabola gives that to 0.35%.
HWY_INLINE V add_likelihood(V sum, V excess)
{
    const V fixed = hn::Max(hn::Sub(splat(512 + 127), excess), splat(512 + 67));
    const V rough = hn::BitCast(D(), hn::ShiftLeft<9>(hn::BitCast(Integers(), fixed)));
    const V m = mantissa(rough);
    const V slope = hn::MulAdd(splat(0.2337F), m, splat(-0.6942F));
    return hn::MulAdd(hn::MulAdd(slope, m, splat(1.4571F)), rough, sum);
}

HWY_INLINE V logarithm(V x)
{
    const auto exponent = hn::ShiftRight<23>(hn::BitCast(Integers(), x));
    const V m = mantissa(x);
    const V s = hn::Div(hn::Sub(m, splat(1)), hn::Add(m, splat(1)));
    const V q = hn::Mul(s, s);
    const V series = hn::MulAdd(hn::MulAdd(splat(0.43F), q, splat(2 / 3.F)), q, splat(2));
    const V whole = hn::ConvertTo(D(), hn::Sub(exponent, hn::Set(Integers(), 127)));
    return hn::MulAdd(whole, splat(0.693147181F), hn::Mul(series, s));
}

/// One register of symbols. `out` gets one register for each stream.
HWY_INLINE void demap_lanes(const Labelling& labelling, Complex y, Complex h_a, Complex h_b, V* out)
{
    const std::ptrdiff_t size_a = labelling.points_a.size();
    const std::ptrdiff_t size_b = labelling.points_b.size();
    V from_a[max_states][2];
    for (std::ptrdiff_t a = 0; a < size_a; ++a) {
        const Complex part = h_a * labelling.points_a[a];
        from_a[a][0] = part.re;
        from_a[a][1] = part.im;
    }
    V metrics[Demapper::max_labels];
    V best = splat(std::numeric_limits<float>::max());
    for (std::ptrdiff_t b = 0; b < size_b; ++b) {
        const Complex rest = y - h_b * labelling.points_b[b];
        const auto measure = [&](std::ptrdiff_t a) HWY_ATTR {
            const V re = hn::Sub(rest.re, from_a[a][0]);
            const V im = hn::Sub(rest.im, from_a[a][1]);
            return metrics[a * size_b + b] = hn::MulAdd(re, re, hn::Mul(im, im));
        };
        for (std::ptrdiff_t a = 0; a < size_a; a += 2) {
            best = hn::Min(best, hn::Min(measure(a), measure(a + 1)));
        }
    }
    std::ptrdiff_t values = std::ptrdiff_t{1} << labelling.streams;
    const std::ptrdiff_t members = size_a * size_b >> labelling.streams;
    V sums[1 << Demapper::max_streams];
    const std::int32_t* label = labelling.labels;
    for (std::ptrdiff_t value = 0; value < values; value += 2, label += 2 * members) {
        V even = splat(0);
        V odd = splat(0);
        for (std::ptrdiff_t i = 0; i < members; ++i) {
            even = add_likelihood(even, hn::Sub(metrics[label[i]], best));
            odd = add_likelihood(odd, hn::Sub(metrics[label[members + i]], best));
        }
        sums[value] = even;
        sums[value + 1] = odd;
    }
    const auto usable = hn::IsFinite(metrics[0]);
    for (int stream = labelling.streams - 1; stream >= 0; --stream, values /= 2) {
        V zero = splat(0);
        V one = splat(0);
        for (std::ptrdiff_t i = 0; i < values / 2; ++i) {
            zero = hn::Add(zero, sums[2 * i]);
            one = hn::Add(one, sums[2 * i + 1]);
            sums[i] = hn::Add(sums[2 * i], sums[2 * i + 1]);
        }
        out[stream] = hn::IfThenElseZero(usable, logarithm(hn::Div(zero, one)));
    }
}

/// The same where A's points are a square grid. Seen along h_a, and given B's point, the likelihood
/// is a real part's times an imaginary part's, so 2 Side exponentials do for Side^2.
template <std::ptrdiff_t Side>
HWY_INLINE void demap_grid(const Labelling& labelling, Complex y, Complex h_a, Complex h_b, V* out)
{
    const V gain = hn::Sqrt(hn::MulAdd(h_a.re, h_a.re, hn::Mul(h_a.im, h_a.im)));
    const auto is_silent = hn::Lt(gain, splat(1e-15F));
    const V cosine = hn::IfThenElse(is_silent, splat(1), hn::Div(h_a.re, gain));
    const V sine = hn::IfThenZeroElse(is_silent, hn::Div(h_a.im, gain));
    for (Complex* x : {&y, &h_b}) {
        *x = {hn::MulAdd(x->re, cosine, hn::Mul(x->im, sine)),
              hn::NegMulAdd(x->re, sine, hn::Mul(x->im, cosine))};
    }
    V levels[2 * Side];
    for (std::ptrdiff_t i = 0; i < 2 * Side; ++i) {
        levels[i] = hn::Mul(gain, splat(labelling.levels[i]));
    }

    constexpr auto most_b = std::max<std::ptrdiff_t>(1, Demapper::max_labels / (Side * Side));
    const std::ptrdiff_t size_b = labelling.points_b.size();
    V terms[most_b * 2 * Side];
    V least[most_b][2];
    V best = splat(std::numeric_limits<float>::max());
    for (std::ptrdiff_t b = 0; b < size_b; ++b) {
        const Complex rest = y - h_b * labelling.points_b[b];
        for (std::ptrdiff_t axis = 0; axis < 2; ++axis) {
            V* metrics = terms + (2 * b + axis) * Side;
            for (std::ptrdiff_t i = 0; i < Side; ++i) {
                const V distance = hn::Sub(axis ? rest.im : rest.re, levels[axis * Side + i]);
                metrics[i] = hn::Mul(distance, distance);
                least[b][axis] = i ? hn::Min(least[b][axis], metrics[i]) : metrics[i];
            }
        }
        best = hn::Min(best, hn::Add(least[b][0], least[b][1]));
    }
    const auto usable = hn::IsFinite(hn::Add(terms[0], terms[Side]));
    for (std::ptrdiff_t b = 0; b < size_b; ++b) {
        V* own = terms + 2 * b * Side;
        const V offsets[2] = {hn::Sub(best, least[b][1]), least[b][1]};
        V parts[2 * Side];
        V sums[2] = {splat(0), splat(0)};
        for (std::ptrdiff_t i = 0; i < 2 * Side; ++i) {
            parts[i] = add_likelihood(splat(0), hn::Sub(own[i], offsets[i / Side]));
            sums[i / Side] = hn::Add(sums[i / Side], parts[i]);
        }
        for (std::ptrdiff_t i = 0; i < 2 * Side; ++i) {
            own[i] = hn::Mul(parts[i], sums[1 - i / Side]);
        }
    }
    const std::ptrdiff_t count = size_b * Side / 2;
    const std::int32_t* term = labelling.terms;
    for (int stream = 0; stream < labelling.streams; ++stream, term += 2 * count) {
        V zero = splat(0);
        V one = splat(0);
        for (std::ptrdiff_t i = 0; i < count; i += 2) {
            zero = hn::Add(zero, hn::Add(terms[term[i]], terms[term[i + 1]]));
            one = hn::Add(one, hn::Add(terms[term[count + i]], terms[term[count + i + 1]]));
        }
        out[stream] = hn::IfThenElseZero(usable, logarithm(hn::Div(zero, one)));
    }
}

void demap_any(const Labelling& labelling, const Observation& seen, int n, float* llrs)
{
    const V scale =
        splat(static_cast<float>(std::sqrt(M_LOG2E / checked_noise_var(seen.noise_var))));
    for (std::ptrdiff_t first = 0; first < n; first += register_lanes) {
        const std::ptrdiff_t count = std::min(register_lanes, n - first);
        const auto load = [&](Gain source) HWY_ATTR {
            if (source.per_symbol && count == register_lanes) {
                return Complex::load(source.values + first, scale);
            }
            Sample padded[register_lanes];
            for (std::ptrdiff_t lane = 0; lane < register_lanes; ++lane) {
                padded[lane] = source[first + std::min(lane, count - 1)];
            }
            return Complex::load(padded, scale);
        };
        V out[max_grid_bits];
        const Complex y = load({seen.y, true});
        const Complex h_a = load(seen.h_a);
        const Complex h_b = load(seen.h_b);
        if (labelling.levels.size() == 8) {
            demap_grid<4>(labelling, y, h_a, h_b, out);
        } else if (labelling.levels.size() == 16) {
            demap_grid<8>(labelling, y, h_a, h_b, out);
        } else if (labelling.levels.size() == 32) {
            demap_grid<16>(labelling, y, h_a, h_b, out);
        } else if (labelling.levels.size() == 64) {
            demap_grid<32>(labelling, y, h_a, h_b, out);
        } else {
            demap_lanes(labelling, y, h_a, h_b, out);
        }
        for (std::ptrdiff_t stream = 0; stream < labelling.streams; ++stream) {
            if (count == register_lanes) {
                hn::StoreU(out[stream], D(), llrs + stream * n + first);
            } else {
                hn::SafeCopyN(
                    count, D(), reinterpret_cast<float*>(out + stream), llrs + stream * n + first);
            }
        }
    }
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(demap_any);

void demap(const Labelling& labelling, const Observation& observation, int n, float* llrs)
{
    HWY_DYNAMIC_DISPATCH(demap_any)(labelling, observation, n, llrs);
}

} // namespace gr::pnc::core::simd
#endif
