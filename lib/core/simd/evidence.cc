#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/evidence.cc"
#include <hwy/foreach_target.h>

#include "simd/beliefs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

/// No sample is trusted beyond this LLR, so the code can still overrule a wild one.
constexpr float deepest_metric = 25;

/// Slots whose inputs are collected before any is used, to keep the loads clear of the stores.
constexpr std::ptrdiff_t batch = 128;

/// exp(-x) for |x| <= deepest_metric, to a few parts in a million.
HWY_INLINE V decay(V x)
{
    const V exponent = hn::Mul(x, splat(-1.44269504F));
    const auto whole = hn::NearestInt(exponent);
    const V f = hn::Sub(exponent, hn::ConvertTo(D(), whole));
    V power = splat(1.33335581e-3F);
    for (const float term : {9.61812911e-3F, 5.55041087e-2F, 0.240226507F, 0.693147181F, 1.F}) {
        power = hn::MulAdd(power, f, splat(term));
    }
    const hn::RebindToSigned<D> integers;
    return hn::BitCast(D(), hn::Add(hn::BitCast(integers, power), hn::ShiftLeft<23>(whole)));
}

/// From negative log-likelihoods to likelihoods whose largest is 1, in place.
HWY_INLINE void exponentiate(V* metrics, int count)
{
    V best = metrics[0];
    V total = metrics[0];
    for (int i = 1; i < count; ++i) {
        best = hn::Min(best, metrics[i]);
        total = hn::Add(total, metrics[i]);
    }
    const auto usable = hn::IsFinite(total);
    for (int i = 0; i < count; ++i) {
        const V excess = hn::IfThenElseZero(usable, hn::Sub(metrics[i], best));
        metrics[i] = decay(hn::Min(excess, splat(deepest_metric)));
    }
}

HWY_INLINE void
store_evidence(const V* likelihoods, const EvidenceSlots& slots, std::ptrdiff_t slot)
{
    float* tile = slots.values + slot / lanes * width(slots.states) * lanes + slot % lanes;
    if (slots.states == 2) {
        hn::Store(hn::Div(likelihoods[1], likelihoods[0]), D(), tile);
        return;
    }
    for (int s = 0; s < slots.states; ++s) {
        hn::Store(likelihoods[s], D(), tile + s * lanes);
    }
}

struct Complex {
    V re;
    V im;

    static HWY_INLINE Complex load(const Sample* samples, V scale)
    {
        V re;
        V im;
        hn::LoadInterleaved2(D(), reinterpret_cast<const float*>(samples), re, im);
        return {hn::Mul(re, scale), hn::Mul(im, scale)};
    }

    HWY_INLINE Complex operator*(Sample point) const
    {
        const V x = splat(point.real());
        const V y = splat(point.imag());
        return {hn::NegMulAdd(im, y, hn::Mul(re, x)), hn::MulAdd(re, y, hn::Mul(im, x))};
    }

    HWY_INLINE Complex operator-(const Complex& other) const
    {
        return {hn::Sub(re, other.re), hn::Sub(im, other.im)};
    }
};

// Distances are taken directly, not expanded into products: at 80 dB the expansion would cancel
// away the very differences that matter.
HWY_INLINE void distances(const Alphabet& alphabet, Complex y, Complex h_a, Complex h_b, V* metrics)
{
    const std::size_t size_b = alphabet.points_b.size();
    for (std::size_t b = 0; b < size_b; ++b) {
        const Complex without_b = y - h_b * alphabet.points_b[b];
        for (std::size_t a = 0; a < alphabet.points_a.size(); ++a) {
            const Complex noise = without_b - h_a * alphabet.points_a[a];
            metrics[a * size_b + b] = hn::MulAdd(noise.re, noise.re, hn::Mul(noise.im, noise.im));
        }
    }
}

HWY_INLINE void fold(const Alphabet& alphabet, const V* by_label, V* by_state)
{
    std::fill_n(by_state, alphabet.states, splat(0));
    for (std::size_t label = 0; label < alphabet.state_of_label.size(); ++label) {
        V& sum = by_state[alphabet.state_of_label[label]];
        sum = hn::Add(sum, by_label[label]);
    }
    if (alphabet.three_state) {
        by_state[1] = by_state[2] = hn::Mul(hn::Add(by_state[1], by_state[2]), splat(0.5F));
    }
}

/// An RA code reads eight places in each of three arrays, more than the processor foresees.
HWY_INLINE void prefetch(const Observation& seen, const std::int32_t* order, std::ptrdiff_t count)
{
    constexpr std::ptrdiff_t samples_a_line = 64 / sizeof(Sample);
    for (std::ptrdiff_t step = 0; step < count; step += samples_a_line * lanes) {
        for (std::ptrdiff_t lane = 0; lane < lanes; ++lane) {
            const std::int32_t symbol = std::max(order[step + lane], 0);
            __builtin_prefetch(seen.y + symbol);
            __builtin_prefetch(seen.h_a.values + (seen.h_a.per_symbol ? symbol : 0));
            __builtin_prefetch(seen.h_b.values + (seen.h_b.per_symbol ? symbol : 0));
        }
    }
}

void from_samples(const Alphabet& alphabet, const Observation& seen, const EvidenceSlots& slots)
{
    const int labels = static_cast<int>(alphabet.state_of_label.size());
    const bool folds =
        alphabet.three_state || labels != slots.states ||
        !std::is_sorted(alphabet.state_of_label.begin(), alphabet.state_of_label.end());
    const V scale = splat(static_cast<float>(1 / std::sqrt(seen.noise_var)));
    const Sample erased(std::numeric_limits<float>::quiet_NaN());
    Sample y[batch];
    Sample h_a[batch];
    Sample h_b[batch];
    std::fill_n(h_a, batch, seen.h_a[0]);
    std::fill_n(h_b, batch, seen.h_b[0]);
    V by_label[max_states] = {};
    V by_state[max_states] = {};

    for (std::ptrdiff_t first = 0; first < slots.tiles * lanes; first += batch) {
        const std::ptrdiff_t count = std::min(batch, slots.tiles * lanes - first);
        const std::int32_t* order = slots.order + first;
        prefetch(seen, order + count, std::min(batch, slots.tiles * lanes - first - count));
        for (std::ptrdiff_t i = 0; i < count; ++i) {
            y[i] = order[i] < 0 ? erased : seen.y[order[i]];
        }
        for (const auto& [gain, copy] : {std::pair(seen.h_a, +h_a), std::pair(seen.h_b, +h_b)}) {
            for (std::ptrdiff_t i = 0; gain.per_symbol && i < count; ++i) {
                copy[i] = gain.values[std::max(order[i], 0)];
            }
        }
        for (std::ptrdiff_t i = 0; i < count; i += register_lanes) {
            distances(alphabet,
                      Complex::load(y + i, scale),
                      Complex::load(h_a + i, scale),
                      Complex::load(h_b + i, scale),
                      by_label);
            exponentiate(by_label, labels);
            if (folds) {
                fold(alphabet, by_label, by_state);
            }
            store_evidence(folds ? by_state : by_label, slots, first + i);
        }
    }
}

/// The LLRs of some slots, and 0 where one is absent or NaN.
HWY_INLINE V load_llrs(const float* llrs, const std::int32_t* order)
{
    const hn::RebindToSigned<D> integers;
    const auto symbols = hn::LoadU(integers, order);
    V llr;
    if (*order >= 0 && hn::AllTrue(integers, hn::Eq(symbols, hn::Iota(integers, *order)))) {
        llr = hn::LoadU(D(), llrs + *order);
    } else {
        HWY_ALIGN std::int32_t present[register_lanes];
        hn::Store(hn::Max(symbols, hn::Zero(integers)), integers, present);
        const auto absent = hn::RebindMask(D(), hn::Lt(symbols, hn::Zero(integers)));
        llr = hn::IfThenZeroElse(absent, gather_floats(llrs, present));
    }
    return hn::IfThenZeroElse(hn::IsNaN(llr), llr);
}

HWY_INLINE V clamp(V value, float bound)
{
    return hn::Min(hn::Max(value, splat(-bound)), splat(bound));
}

void from_llrs(const LinearMap& masks,
               const float* llrs,
               std::ptrdiff_t n,
               const EvidenceSlots slots)
{
    const bool is_binary = slots.states == 2 && masks.size() == 1 && masks[0] == 1;
    V metrics[max_states] = {};
    for (std::ptrdiff_t slot = 0; slot < slots.tiles * lanes; slot += register_lanes) {
        if (is_binary) {
            const V llr = clamp(load_llrs(llrs, slots.order + slot), deepest_metric);
            hn::Store(decay(llr), D(), slots.values + slot);
            continue;
        }
        std::fill_n(metrics, slots.states, splat(0));
        for (std::size_t word = 0; word < masks.size(); ++word) {
            const V llr = clamp(load_llrs(llrs + word * n, slots.order + slot), 1e4F);
            for (int s = 1; s < slots.states; ++s) {
                if (parity(s & masks[word]) != 0) {
                    metrics[s] = hn::Add(metrics[s], llr);
                }
            }
        }
        exponentiate(metrics, slots.states);
        store_evidence(metrics, slots, slot);
    }
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(from_samples);
HWY_EXPORT(from_llrs);

void evidence_from_samples(const Alphabet& alphabet,
                           const Observation& observation,
                           const EvidenceSlots& slots)
{
    HWY_DYNAMIC_DISPATCH(from_samples)(alphabet, observation, slots);
}

void evidence_from_llrs(const LinearMap& masks,
                        const float* llrs,
                        std::ptrdiff_t n,
                        const EvidenceSlots& slots)
{
    HWY_DYNAMIC_DISPATCH(from_llrs)(masks, llrs, n, slots);
}

} // namespace gr::pnc::core::simd
#endif
