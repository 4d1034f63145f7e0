#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/evidence.cc"
#include <hwy/foreach_target.h>

#include "simd/beliefs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

/// No sample is trusted beyond this LLR, so the code can still overrule a wild one.
constexpr float deepest_metric = 25;

/// Tiles whose inputs are collected at a time.
constexpr std::ptrdiff_t batch = 4;

/// exp(-x) for |x| <= deepest_metric, to a few parts in a million.
HWY_INLINE V decay(V x)
{
    const V exponent = hn::Mul(x, splat(-1.44269504F));
    const V shifted = hn::Add(exponent, splat(rounder));
    const V f = hn::Sub(exponent, hn::Sub(shifted, splat(rounder)));
    V power = splat(1.33335581e-3F);
    for (const float term : {9.61812911e-3F, 5.55041087e-2F, 0.240226507F, 0.693147181F, 1.F}) {
        power = hn::MulAdd(power, f, splat(term));
    }
    const hn::RebindToSigned<D> integers;
    const auto whole = hn::ShiftLeft<23>(hn::BitCast(integers, shifted));
    return hn::BitCast(D(), hn::Add(hn::BitCast(integers, power), whole));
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
store_evidence(const V* likelihoods, int states, const EvidenceSlots& slots, std::ptrdiff_t slot)
{
    float* tile = slots.values + slot / lanes * width(states) * lanes + slot % lanes;
    if (states == 2) {
        hn::Store(hn::Div(likelihoods[1], likelihoods[0]), D(), tile);
        return;
    }
    for (int s = 0; s < states; ++s) {
        hn::Store(likelihoods[s], D(), tile + s * lanes);
    }
}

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

/// Whether each lane goes on to the next symbol from tile to tile, as it mostly does.
HWY_INLINE bool is_consecutive(const std::int32_t* order)
{
    std::int32_t faults = 0;
    for (std::ptrdiff_t slot = 0; slot < (batch - 1) * lanes; ++slot) {
        faults |= (order[slot + lanes] - order[slot] - 1) | (order[slot] >> 31);
    }
    return faults == 0;
}

/// The real and imaginary parts of a batch, for one register of lanes. An absent symbol is NaN.
HWY_INLINE Vectors<2 * batch>
collect(Gain source, const std::int32_t* order, std::ptrdiff_t tiles, bool in_order)
{
    const float* rows[register_lanes];
    Sample copies[register_lanes][batch];
    for (std::ptrdiff_t lane = 0; lane < register_lanes; ++lane) {
        const bool is_direct = in_order && source.per_symbol;
        for (std::ptrdiff_t i = 0; !is_direct && i < batch; ++i) {
            const std::int32_t symbol = i < tiles ? order[i * lanes + lane] : -1;
            copies[lane][i] = symbol < 0 ? std::numeric_limits<float>::quiet_NaN() : source[symbol];
        }
        rows[lane] =
            reinterpret_cast<const float*>(is_direct ? source.values + order[lane] : copies[lane]);
        // These are more streams than the processor foresees.
        __builtin_prefetch(rows[lane] + 48);
    }
    return load_rows<2 * batch>(rows);
}

template <int Labels>
struct FromSamples {
    static void run(const Alphabet& alphabet, const Observation& seen, const EvidenceSlots& slots)
    {
        const bool folds =
            alphabet.three_state || Labels != slots.states ||
            !std::is_sorted(alphabet.state_of_label.begin(), alphabet.state_of_label.end());
        const V scale = splat(static_cast<float>(1 / std::sqrt(checked_noise_var(seen.noise_var))));
        V by_label[Labels] = {};
        // GCC cannot see that two labels never have three states.
        V by_state[std::max(Labels, 4)] = {};
        for (std::ptrdiff_t first = 0; first < slots.tiles; first += batch) {
            const std::ptrdiff_t tiles = std::min(batch, slots.tiles - first);
            const bool in_order = tiles == batch && is_consecutive(slots.order + first * lanes);
            for (std::ptrdiff_t lane = 0; lane < lanes; lane += register_lanes) {
                const std::int32_t* order = slots.order + first * lanes + lane;
                const auto y = collect({seen.y, true}, order, tiles, in_order);
                const auto gains = [&](Gain gain) HWY_ATTR {
                    Vectors<2 * batch> same;
                    for (std::ptrdiff_t i = 0; i < 2 * batch; ++i) {
                        same.v[i] = splat(i % 2 == 0 ? gain[0].real() : gain[0].imag());
                    }
                    return gain.per_symbol ? collect(gain, order, tiles, in_order) : same;
                };
                const auto h_a = gains(seen.h_a);
                const auto h_b = gains(seen.h_b);
                for (std::ptrdiff_t i = 0; i < tiles; ++i) {
                    const auto of = [&](const Vectors<2 * batch>& parts) HWY_ATTR {
                        return Complex{hn::Mul(parts.v[2 * i], scale),
                                       hn::Mul(parts.v[2 * i + 1], scale)};
                    };
                    distances(alphabet, of(y), of(h_a), of(h_b), by_label);
                    exponentiate(by_label, Labels);
                    const std::ptrdiff_t slot = (first + i) * lanes + lane;
                    if (folds) {
                        fold(alphabet, by_label, by_state);
                        store_evidence(by_state, slots.states, slots, slot);
                    } else {
                        store_evidence(by_label, Labels, slots, slot);
                    }
                }
            }
        }
    }
};

void from_samples(const Alphabet& alphabet, const Observation& seen, const EvidenceSlots& slots)
{
    for_states<FromSamples>(
        static_cast<int>(alphabet.state_of_label.size()), alphabet, seen, slots);
}

void from_logs(const Alphabet& alphabet, const float* logs, const EvidenceSlots& slots)
{
    const std::ptrdiff_t labels = alphabet.state_of_label.size();
    V by_label[max_states] = {};
    V by_state[max_states] = {};
    HWY_ALIGN float excess[max_states][register_lanes];
    for (std::ptrdiff_t slot = 0; slot < slots.tiles * lanes; slot += register_lanes) {
        for (std::ptrdiff_t lane = 0; lane < register_lanes; ++lane) {
            const std::ptrdiff_t symbol = slots.order[slot + lane];
            const float* row = logs + std::max<std::ptrdiff_t>(symbol, 0) * labels;
            const float best = symbol < 0 ? NAN : *std::max_element(row, row + labels);
            for (std::ptrdiff_t label = 0; label < labels; ++label) {
                // This keeps a NaN, which then erases the symbol.
                excess[label][lane] = std::min(best - row[label], deepest_metric);
            }
        }
        for (std::ptrdiff_t label = 0; label < labels; ++label) {
            by_label[label] = hn::Load(D(), excess[label]);
        }
        exponentiate(by_label, static_cast<int>(labels));
        fold(alphabet, by_label, by_state);
        store_evidence(by_state, slots.states, slots, slot);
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
        store_evidence(metrics, slots.states, slots, slot);
    }
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(from_samples);
HWY_EXPORT(from_logs);
HWY_EXPORT(from_llrs);

void evidence_from_samples(const Alphabet& alphabet,
                           const Observation& observation,
                           const EvidenceSlots& slots)
{
    HWY_DYNAMIC_DISPATCH(from_samples)(alphabet, observation, slots);
}

void evidence_from_logs(const Alphabet& alphabet, const float* logs, const EvidenceSlots& slots)
{
    HWY_DYNAMIC_DISPATCH(from_logs)(alphabet, logs, slots);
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
