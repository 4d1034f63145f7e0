#include "plain_decoder.h"

#include <algorithm>
#include <numeric>

namespace gr::pnc::bench {
namespace {

constexpr Distribution unknown{0.125, 0.125, 0.125, 0.125, 0.125, 0.125, 0.125, 0.125};
constexpr Distribution zero{1};

Distribution var(const Distribution& p, const Distribution& q)
{
    Distribution product;
    std::transform(p.begin(), p.end(), q.begin(), product.begin(), std::multiplies<>());
    const double scale = 1 / std::accumulate(product.begin(), product.end(), 0.0);
    for (double& value : product) {
        value *= scale;
    }
    return product;
}

Distribution chk(const Distribution& p, const Distribution& q)
{
    Distribution sum{};
    for (int i = 0; i < 8; ++i) {
        for (int j = 0; j < 8; ++j) {
            sum[i ^ j] += p[i] * q[j];
        }
    }
    return sum;
}

Distribution evidence_at(const core::Observation& seen, int i)
{
    using Complex = std::complex<double>;
    Distribution metrics;
    for (int label = 0; label < 8; ++label) {
        const Complex a = Complex(1 - (label & 2), 1 - (label & 4) / 2.0) * M_SQRT1_2;
        const double b = 1 - 2 * (label & 1);
        const Complex noise =
            Complex(seen.y[i]) - Complex(seen.h_a[i]) * a - Complex(seen.h_b[i]) * b;
        metrics[label] = std::norm(noise) / seen.noise_var;
    }
    const double best = *std::min_element(metrics.begin(), metrics.end());
    for (double& metric : metrics) {
        metric = std::exp(best - metric);
    }
    return var(metrics, unknown);
}

} // namespace

std::vector<Distribution>
plain_decode(const core::RaCode& code, const core::Observation& seen, int iterations)
{
    const int n = code.n();
    const int q = code.q();
    std::vector<Distribution> evidence(n);
    std::vector<int> check_of_copy(n);
    for (int i = 0; i < n; ++i) {
        evidence[i] = evidence_at(seen, i);
        check_of_copy[code.interleaver()[i]] = i;
    }
    std::vector<Distribution> from_own(n, unknown);
    std::vector<Distribution> from_next(n, unknown);
    std::vector<Distribution> previous(n);
    std::vector<Distribution> own(n);
    std::vector<Distribution> upward(n);
    std::vector<Distribution> posteriors(code.k(), unknown);
    for (int iteration = 0; iteration < iterations; ++iteration) {
        for (int i = 0; i < n; ++i) {
            previous[i] = i == 0 ? zero : var(evidence[i - 1], from_own[i - 1]);
            own[i] = var(evidence[i], from_next[i]);
            upward[i] = chk(previous[i], own[i]);
        }
        for (int symbol = 0; symbol < code.k(); ++symbol) {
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
    return posteriors;
}

} // namespace gr::pnc::bench
