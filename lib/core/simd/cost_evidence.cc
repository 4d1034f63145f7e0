#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/cost_evidence.cc"
#include <hwy/foreach_target.h>

#include "simd/costs-inl.h"
#include "simd/messages-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

using Words = hn::RebindToSigned<D>;

/// A register of samples from `first` on. Past the end they are NaN, and so erasures.
HWY_INLINE Complex load_samples(Gain source, std::ptrdiff_t first, std::ptrdiff_t n, V scale)
{
    if (!source.per_symbol) {
        return {hn::Mul(splat(source[0].real()), scale), hn::Mul(splat(source[0].imag()), scale)};
    }
    if (first + register_lanes <= n) {
        return Complex::load(source.values + first, scale);
    }
    Sample last[register_lanes];
    std::fill_n(last, register_lanes, std::numeric_limits<float>::quiet_NaN());
    std::copy(source.values + first, source.values + n, last);
    return Complex::load(last, scale);
}

/// Rounds metrics to costs above the least, and stores them as rows. What is not finite erases.
template <int S>
HWY_INLINE void store_costs(const V* metrics, int used, Cost* rows)
{
    V best = metrics[0];
    V total = metrics[0];
#pragma GCC unroll 16
    for (int s = 1; s < used; ++s) {
        best = hn::Min(best, metrics[s]);
        total = hn::Add(total, metrics[s]);
    }
    const auto usable = hn::RebindMask(Words(), hn::IsFinite(total));
    hn::Vec<Words> packed[S / 4];
#pragma GCC unroll 4
    for (int word = 0; word < S / 4; ++word) {
        auto four = hn::Zero(Words());
#pragma GCC unroll 4
        for (int s = 4 * word + 3; s >= 4 * word; --s) {
            const V cost =
                s < used ? hn::Min(hn::Sub(metrics[s], best), splat(most_cost)) : splat(most_cost);
            // The rounder leaves the whole number in the lowest byte, and zeros above it.
            const auto rounded = hn::BitCast(Words(), hn::Add(cost, splat(rounder)));
            four = hn::Or(hn::ShiftLeft<8>(four), hn::And(rounded, hn::Set(Words(), 255)));
        }
        packed[word] = hn::IfThenElseZero(usable, four);
    }
    auto* out = reinterpret_cast<std::int32_t*>(rows);
    if constexpr (S == 4) {
        hn::StoreU(packed[0], Words(), out);
    } else if constexpr (S == 8) {
        hn::StoreInterleaved2(packed[0], packed[1], Words(), out);
    } else {
        hn::StoreInterleaved4(packed[0], packed[1], packed[2], packed[3], Words(), out);
    }
}

/// The usual case, in which the states are the joint labels, and B has so many points.
template <int S, int SizeB>
HWY_NOINLINE void
whole_labels(const Alphabet& alphabet, const Observation seen, int n, V scale, Cost* rows)
{
    std::array<Sample, S / SizeB> points_a;
    std::array<Sample, SizeB> points_b;
    std::copy_n(alphabet.points_a.begin(), points_a.size(), points_a.begin());
    std::copy_n(alphabet.points_b.begin(), points_b.size(), points_b.begin());
    for (std::ptrdiff_t first = 0; first < n; first += register_lanes) {
        const Complex y = load_samples({seen.y, true}, first, n, scale);
        const Complex h_a = load_samples(seen.h_a, first, n, scale);
        const Complex h_b = load_samples(seen.h_b, first, n, scale);
        V metrics[S];
#pragma GCC unroll 16
        for (int label = 0; label < S; ++label) {
            const Complex noise = y - h_b * points_b[label % SizeB] - h_a * points_a[label / SizeB];
            metrics[label] = hn::MulAdd(noise.re, noise.re, hn::Mul(noise.im, noise.im));
        }
        store_costs<S>(metrics, S, rows + first * S);
    }
}

/// Any other, in which several labels may make one state.
template <int S>
HWY_NOINLINE void
folded_labels(const Alphabet& alphabet, const Observation seen, int n, V scale, Cost* rows)
{
    const std::size_t size_b = alphabet.points_b.size();
    for (std::ptrdiff_t first = 0; first < n; first += register_lanes) {
        const Complex y = load_samples({seen.y, true}, first, n, scale);
        const Complex h_a = load_samples(seen.h_a, first, n, scale);
        const Complex h_b = load_samples(seen.h_b, first, n, scale);
        V metrics[S];
        std::fill_n(metrics, S, splat(1e30F));
        V total = splat(0);
        for (std::size_t label = 0; label < alphabet.state_of_label.size(); ++label) {
            const Complex noise = y - h_b * alphabet.points_b[label % size_b] -
                                  h_a * alphabet.points_a[label / size_b];
            const V metric = hn::MulAdd(noise.re, noise.re, hn::Mul(noise.im, noise.im));
            V& sum = metrics[alphabet.state_of_label[label]];
            // Two equal ones are an octave cheaper, and one that is four octaves dearer adds
            // nothing.
            const V gain = hn::NegMulAdd(hn::Abs(hn::Sub(sum, metric)), splat(0.25F), splat(4));
            sum = hn::Sub(hn::Min(sum, metric), hn::Max(gain, splat(0)));
            total = hn::Add(total, metric);
        }
        metrics[0] = hn::IfThenElse(hn::IsFinite(total), metrics[0], total);
        store_costs<S>(metrics, alphabet.states, rows + first * S);
    }
}

template <int S>
struct CostsFromSamples {
    static void run(const Alphabet& alphabet, const Observation& seen, int n, Cost* rows)
    {
        const V scale =
            splat(static_cast<float>(std::sqrt(costs_a_nat / checked_noise_var(seen.noise_var))));
        const auto& states = alphabet.state_of_label;
        const bool is_whole = states.size() == S && alphabet.states == S &&
                              std::is_sorted(states.begin(), states.end());
        if (is_whole && alphabet.points_b.size() == 2) {
            return whole_labels<S, 2>(alphabet, seen, n, scale, rows);
        }
        if (is_whole && alphabet.points_b.size() == 4) {
            return whole_labels<S, 4>(alphabet, seen, n, scale, rows);
        }
        return folded_labels<S>(alphabet, seen, n, scale, rows);
    }
};

template <int S>
struct TilesFromRows {
    static void run(const Cost* rows, const std::int32_t* order, std::ptrdiff_t count, Cost* tiles)
    {
        constexpr std::ptrdiff_t tile = S * cost_lanes;
        constexpr std::ptrdiff_t batch = 8;
        HWY_ALIGN Cost near[batch * tile];
        for (std::ptrdiff_t first = 0; first < count; first += batch) {
            const std::ptrdiff_t length = std::min(batch, count - first);
            gather_rows<S>(rows, order + first * cost_lanes, length, near);
            for (std::ptrdiff_t i = 0; i < length; ++i) {
                for (std::ptrdiff_t lane = 0; lane < cost_lanes; lane += byte_lanes) {
                    Costs<S>::load_rows(near + i * tile, lane)
                        .store(tiles + (first + i) * tile + lane);
                }
            }
        }
    }
};

void costs_of_any(const Alphabet& alphabet, const Observation& seen, int n, int states, Cost* rows)
{
    for_cost_states<CostsFromSamples>(states, alphabet, seen, n, rows);
}

void tiles_of_any(
    int states, const Cost* rows, const std::int32_t* order, std::ptrdiff_t count, Cost* tiles)
{
    for_cost_states<TilesFromRows>(states, rows, order, count, tiles);
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(costs_of_any);
HWY_EXPORT(tiles_of_any);

void costs_from_samples(
    const Alphabet& alphabet, const Observation& observation, int n, int states, Cost* rows)
{
    HWY_DYNAMIC_DISPATCH(costs_of_any)(alphabet, observation, n, states, rows);
}

void tiles_from_rows(
    int states, const Cost* rows, const std::int32_t* order, std::ptrdiff_t count, Cost* tiles)
{
    HWY_DYNAMIC_DISPATCH(tiles_of_any)(states, rows, order, count, tiles);
}

} // namespace gr::pnc::core::simd
#endif
