#include "plain_decoder.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

// The compiler may use all of a recent x86 processor, as it could for a program built on it.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define FOR_THIS_PROCESSOR __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#else
#define FOR_THIS_PROCESSOR
#endif

namespace {

using Sample = std::complex<float>;

template <class Distribution>
Distribution var(const Distribution& p, const Distribution& q)
{
    Distribution product;
    std::transform(p.begin(), p.end(), q.begin(), product.begin(), std::multiplies<>());
    const auto scale = 1 / std::accumulate(product.begin() + 1, product.end(), product[0]);
    for (auto& value : product) {
        // The floor keeps products of single precision clear of denormals.
        value = value * scale + (sizeof(value) == sizeof(float) ? 1e-12F : 0);
    }
    return product;
}

template <class Distribution>
Distribution chk(const Distribution& p, const Distribution& q)
{
    Distribution sum{};
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i) {
#pragma GCC unroll 8
        for (int j = 0; j < 8; ++j) {
            sum[j] += p[i] * q[i ^ j];
        }
    }
    return sum;
}

template <class Real>
std::array<Real, 8>
evidence_at(std::complex<Real> y, std::complex<Real> h_a, std::complex<Real> h_b)
{
    std::array<Real, 8> metrics;
    for (int label = 0; label < 8; ++label) {
        const std::complex<Real> a(1 - (label & 2), 1 - (label & 4) / 2.F);
        const Real b = 1 - 2 * (label & 1);
        metrics[label] = std::norm(y - h_a * a * static_cast<Real>(M_SQRT1_2) - h_b * b);
    }
    const Real best = *std::min_element(metrics.begin(), metrics.end());
    for (Real& metric : metrics) {
        metric = std::exp(best - metric);
    }
    return var(metrics, {1, 1, 1, 1, 1, 1, 1, 1});
}

template <class Real>
FOR_THIS_PROCESSOR void decode(int k,
                               int q,
                               const std::int32_t* interleaver,
                               const Sample* y,
                               const Sample* h_a,
                               const Sample* h_b,
                               int iterations,
                               double* out)
{
    using Distribution = std::array<Real, 8>;
    constexpr Distribution unknown{0.125, 0.125, 0.125, 0.125, 0.125, 0.125, 0.125, 0.125};
    constexpr Distribution zero{1};
    const int n = k * q;
    std::vector<Distribution> evidence(n);
    std::vector<int> check_of_copy(n);
    for (int i = 0; i < n; ++i) {
        evidence[i] = evidence_at<Real>(y[i], h_a[i], h_b[i]);
        check_of_copy[interleaver[i]] = i;
    }
    std::vector<Distribution> from_own(n, unknown);
    std::vector<Distribution> from_next(n, unknown);
    std::vector<Distribution> previous(n);
    std::vector<Distribution> own(n);
    std::vector<Distribution> upward(n);
    std::vector<Distribution> posteriors(k, unknown);
    for (int iteration = 0; iteration < iterations; ++iteration) {
        for (int i = 0; i < n; ++i) {
            previous[i] = i == 0 ? zero : var(evidence[i - 1], from_own[i - 1]);
            own[i] = var(evidence[i], from_next[i]);
            upward[i] = chk(previous[i], own[i]);
        }
        for (int symbol = 0; symbol < k; ++symbol) {
            const int* checks = &check_of_copy[symbol * q];
            for (int copy = 0; copy < q; ++copy) {
                Distribution downward = upward[checks[(copy + 1) % q]];
                for (int other = 2; other < q; ++other) {
                    downward = var(downward, upward[checks[(copy + other) % q]]);
                }
                const int i = checks[copy];
                from_own[i] = chk(previous[i], downward);
                if (i > 0) {
                    from_next[i - 1] = chk(own[i], downward);
                }
                if (copy == 0 && iteration + 1 == iterations) {
                    posteriors[symbol] = var(downward, upward[i]);
                }
            }
        }
    }
    for (const Distribution& posterior : posteriors) {
        out = std::copy(posterior.begin(), posterior.end(), out);
    }
}

} // namespace

void pnc_plain_decode(int k,
                      int q,
                      const std::int32_t* interleaver,
                      const Sample* y,
                      const Sample* h_a,
                      const Sample* h_b,
                      int iterations,
                      bool in_double,
                      double* posteriors)
{
    if (in_double) {
        decode<double>(k, q, interleaver, y, h_a, h_b, iterations, posteriors);
    } else {
        decode<float>(k, q, interleaver, y, h_a, h_b, iterations, posteriors);
    }
}
