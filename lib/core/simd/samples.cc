#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/samples.cc"
#include <hwy/foreach_target.h>

#include "simd/kernels.h"
#include "simd/samples.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

HWY_INLINE const float* parts(const Sample* x) { return reinterpret_cast<const float*>(x); }
HWY_INLINE float* parts(Sample* x) { return reinterpret_cast<float*>(x); }

#if HWY_TARGET == HWY_SCALAR
constexpr int per_vector = 0;
#else
namespace hn = hwy::HWY_NAMESPACE;
using D = hn::CappedTag<float, 8>;
using V = hn::Vec<D>;

/// Samples stay as they are in memory, the real part in an even lane.
constexpr int per_vector = hn::MaxLanes(D()) / 2;

HWY_INLINE V load(const Sample* x) { return hn::LoadU(D(), parts(x)); }
HWY_INLINE V splat(Sample x) { return hn::OddEven(hn::Set(D(), x.imag()), hn::Set(D(), x.real())); }
HWY_INLINE float total(V v) { return hn::GetLane(hn::SumOfLanes(D(), v)); }
#endif

/// Where whole vectors end.
HWY_INLINE int in_vectors(int count) { return per_vector == 0 ? 0 : count & -per_vector; }

void multiply_any(const Sample* x, const Sample* y, int count, Sample* out, bool conjugate)
{
#if HWY_TARGET != HWY_SCALAR
    const V signs = splat(conjugate ? Sample(1, -1) : Sample(-1, 1));
    for (int i = 0; i < in_vectors(count); i += per_vector) {
        const V first = load(x + i);
        const V second = load(y + i);
        const V crossed = hn::Mul(hn::Reverse2(D(), first), hn::DupOdd(second));
        const V product = hn::MulAdd(crossed, signs, hn::Mul(first, hn::DupEven(second)));
        hn::StoreU(product, D(), parts(out + i));
    }
#endif
    for (int i = in_vectors(count); i < count; ++i) {
        out[i] = x[i] * (conjugate ? std::conj(y[i]) : y[i]);
    }
}

void scale_any(const Sample* x, int count, Sample factor, Sample* out)
{
#if HWY_TARGET != HWY_SCALAR
    const V re = hn::Set(D(), factor.real());
    const V im = splat({-factor.imag(), factor.imag()});
    for (int i = 0; i < in_vectors(count); i += per_vector) {
        const V v = load(x + i);
        hn::StoreU(hn::MulAdd(hn::Reverse2(D(), v), im, hn::Mul(v, re)), D(), parts(out + i));
    }
#endif
    for (int i = in_vectors(count); i < count; ++i) {
        out[i] = x[i] * factor;
    }
}

Sample dot_any(const Sample* x, const Sample* y, int count)
{
    Sample sum;
#if HWY_TARGET != HWY_SCALAR
    V straight = hn::Zero(D());
    V crossed = hn::Zero(D());
    for (int i = 0; i < in_vectors(count); i += per_vector) {
        straight = hn::MulAdd(load(x + i), load(y + i), straight);
        crossed = hn::MulAdd(load(x + i), hn::Reverse2(D(), load(y + i)), crossed);
    }
    sum = {total(straight), total(hn::Mul(crossed, splat({-1, 1})))};
#endif
    for (int i = in_vectors(count); i < count; ++i) {
        sum += x[i] * std::conj(y[i]);
    }
    return sum;
}

void measure_any(const Sample* x, int stretches, Moments* out)
{
    for (int index = 0; index < stretches; ++index, x += stretch) {
        Moments sums;
#if HWY_TARGET == HWY_SCALAR
        for (int i = 0; i < stretch; ++i) {
            sums = {sums.mean + x[i], sums.power + std::norm(x[i])};
        }
#else
        V sum = hn::Zero(D());
        V squares = hn::Zero(D());
        for (int i = 0; i < stretch; i += per_vector) {
            sum = hn::Add(sum, load(x + i));
            squares = hn::MulAdd(load(x + i), load(x + i), squares);
        }
        sums = {{total(hn::Mul(sum, splat({1, 0}))), total(hn::Mul(sum, splat({0, 1})))},
                total(squares)};
#endif
        out[index] = {sums.mean / static_cast<float>(stretch), sums.power / stretch};
    }
}

int add_powers_any(const Sample* samples, int count, float threshold, float* sums)
{
    const float* x = parts(samples);
    int above = 0;
#pragma omp simd reduction(+ : above)
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        sums[i] += x[2 * i] * x[2 * i] + x[2 * i + 1] * x[2 * i + 1];
        above += static_cast<int>(sums[i] > threshold);
    }
    return above;
}

// Taylor series at a quarter of the angle, squared twice.
void turn_any(const float* angles, float scale, int count, Sample* samples)
{
    constexpr float whole_turn = 6.28318531F;
    float* out = parts(samples);
#pragma omp simd
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        const float turns = angles[i] * (scale / whole_turn);
        const float x = (turns - ((turns + rounder) - rounder)) * (whole_turn / 4);
        const float q = x * x;
        const float c = 1 + q * (-1 / 2.F + q * (1 / 24.F + q * (-1 / 720.F + q / 40320)));
        const float s = x * (1 + q * (-1 / 6.F + q * (1 / 120.F - q / 5040)));
        const float re = c * c - s * s;
        const float im = 2 * c * s;
        out[2 * i] = re * re - im * im;
        out[2 * i + 1] = 2 * re * im;
    }
}

int count_beyond_any(const Sample* samples, int count, float bound)
{
    const float* x = parts(samples);
    int within = 0;
#pragma omp simd reduction(+ : within)
    for (int i = 0; i < 2 * count; ++i) {
        within += static_cast<int>(__builtin_fabsf(x[i]) < bound);
    }
    return 2 * count - within;
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(multiply_any);
HWY_EXPORT(scale_any);
HWY_EXPORT(dot_any);
HWY_EXPORT(measure_any);
HWY_EXPORT(add_powers_any);
HWY_EXPORT(turn_any);
HWY_EXPORT(count_beyond_any);

void multiply(const Sample* x, const Sample* y, int count, Sample* out)
{
    HWY_DYNAMIC_DISPATCH(multiply_any)(x, y, count, out, false);
}

void multiply_conjugate(const Sample* x, const Sample* y, int count, Sample* out)
{
    HWY_DYNAMIC_DISPATCH(multiply_any)(x, y, count, out, true);
}

void scale(const Sample* x, int count, Sample factor, Sample* out)
{
    HWY_DYNAMIC_DISPATCH(scale_any)(x, count, factor, out);
}

Sample dot(const Sample* x, const Sample* y, int count)
{
    return HWY_DYNAMIC_DISPATCH(dot_any)(x, y, count);
}

void measure(const Sample* x, int stretches, Moments* out)
{
    HWY_DYNAMIC_DISPATCH(measure_any)(x, stretches, out);
}

int add_powers(const Sample* x, int count, float threshold, float* sums)
{
    return HWY_DYNAMIC_DISPATCH(add_powers_any)(x, count, threshold, sums);
}

void turn(const float* angles, float scale, int count, Sample* out)
{
    HWY_DYNAMIC_DISPATCH(turn_any)(angles, scale, count, out);
}

int count_beyond(const Sample* x, int count, float bound)
{
    return HWY_DYNAMIC_DISPATCH(count_beyond_any)(x, count, bound);
}

} // namespace gr::pnc::core::simd
#endif
