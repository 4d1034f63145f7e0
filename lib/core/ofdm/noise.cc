#include "ofdm/noise.h"

#include "simd/samples.h"

#include <algorithm>
#include <numeric>

namespace gr::pnc::core {
namespace {

/// Single precision resolves no more, and a noiseless burst must still get finite weights.
constexpr float least_noise = 1e-9F;

float median(std::vector<float> values)
{
    const auto middle = values.begin() + (values.size() - 1) / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

float mean(const std::vector<float>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.F) / static_cast<float>(values.size());
}

} // namespace

Noise::Noise(const std::vector<Sample>& grid, int used)
    : by_carrier(used), by_symbol(grid.size() / used)
{
    for (std::size_t t = 0; t < by_symbol.size(); ++t) {
        by_symbol[t] = simd::dot(&grid[t * used], &grid[t * used], used).real() / used;
    }
    const float usual = median(by_symbol) + least_noise;
    for (std::size_t t = 0; t < by_symbol.size(); ++t) {
        by_symbol[t] = by_symbol[t] > 2.5F * usual ? by_symbol[t] - usual : 0;
        if (by_symbol[t] == 0) {
            simd::add_powers(&grid[t * used], used, 0, by_carrier.data());
        }
    }
    const float outstanding = 2 * median(by_carrier) + least_noise;
    for (float& variance : by_carrier) {
        variance = usual * std::max(1.F, variance / outstanding);
    }
}

void Noise::learn(const std::vector<Residual>& residuals)
{
    // The carriers' part comes first as well, or a pilot on a tone would damn its symbol.
    learn_carriers(residuals);
    learn_symbols(residuals);
    learn_carriers(residuals);
}

void Noise::learn_symbols(const std::vector<Residual>& residuals)
{
    std::vector<float> ratios(by_symbol.size());
    std::vector<float> weights(by_symbol.size());
    std::vector<float> counts(by_symbol.size());
    for (const auto& [t, f, energy] : residuals) {
        ratios[t] += energy / by_carrier[f];
        weights[t] += 1 / by_carrier[f];
        counts[t] += 1;
    }
    std::vector<float> means;
    for (std::size_t t = 0; t < counts.size(); ++t) {
        if (counts[t] > 0) {
            // The median of such a mean lies this far below its expectation.
            means.push_back(ratios[t] / (counts[t] - 0.32F));
        }
    }
    const float usual = median(means);
    for (std::size_t t = 0; t < counts.size(); ++t) {
        if (const float count = counts[t]; count > 0) {
            // Noise alone passes this about once in 10^5 symbols.
            const float chance = count + 4.5F * std::sqrt(count) + 6;
            by_symbol[t] =
                ratios[t] > usual * chance ? (ratios[t] - usual * count) / weights[t] : 0;
        }
    }
}

void Noise::learn_carriers(const std::vector<Residual>& residuals)
{
    const int used = static_cast<int>(by_carrier.size());
    std::vector<float> sums(used + 2);
    std::vector<float> counts(used + 2);
    for (const auto& [t, f, energy] : residuals) {
        // A disturbed symbol counts only where there is no other.
        const float weight = by_symbol[t] > 0 ? 1e-3F * by_carrier[f] / at(t, f) : 1;
        sums[f + 1] += weight * energy;
        counts[f + 1] += weight;
    }
    const auto smoothed = [](const std::vector<float>& x, int f) {
        return x[f] + 2 * x[f + 1] + x[f + 2];
    };
    std::vector<float> measured(used);
    std::vector<float> logs(used);
    for (int f = 0; f < used; ++f) {
        measured[f] = smoothed(sums, f) / (smoothed(counts, f) + 1e-30F) + least_noise;
        logs[f] = std::log(measured[f]);
    }
    // James and Stein's shrinkage, on the logarithms. Smoothing makes 8/3 cells of each one.
    const float centre = mean(logs);
    float spread = 1e-9F;
    for (const float value : logs) {
        spread += (value - centre) * (value - centre) / static_cast<float>(used);
    }
    const float chance = 1 / (8.F / 3 * mean(counts) + 1e-3F);
    const float trust = std::max(0.F, 1 - 2 * chance / spread);
    float level = 0;
    for (int f = 0; f < used; ++f) {
        by_carrier[f] = std::exp(trust * (logs[f] - centre));
        level += measured[f] / by_carrier[f] / static_cast<float>(used);
    }
    std::for_each(by_carrier.begin(), by_carrier.end(), [level](float& x) { x *= level; });
}

} // namespace gr::pnc::core
