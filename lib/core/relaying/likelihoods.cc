#include <gnuradio/pnc/core/likelihoods.h>

#include <algorithm>
#include <numeric>

namespace gr::pnc::core {
namespace {

constexpr std::int64_t rows_looked_at = 256;

} // namespace

void log_likelihoods(const Points& points_a,
                     const Points& points_b,
                     const std::vector<Observation>& antennas,
                     int n,
                     float* logs)
{
    require(!antennas.empty() && antennas.size() <= max_antennas, "a relay has 1 to 4 antennas");
    const std::size_t labels = points_a.size() * points_b.size();
    std::fill_n(logs, n * labels, 0);
    Points from_b(points_b.size());
    for (const Observation& seen : antennas) {
        const auto scale = static_cast<float>(1 / std::sqrt(checked_noise_var(seen.noise_var)));
        for (int i = 0; i < n; ++i) {
            const Sample y = scale * seen.y[i];
            const Sample h_a = scale * seen.h_a[i];
            const Sample h_b = scale * seen.h_b[i];
            const auto power = [](Sample x) { return x.real() * x.real() + x.imag() * x.imag(); };
            if (!std::isfinite(64 * (power(y) + power(h_a) + power(h_b)))) {
                continue;
            }
            std::transform(points_b.begin(), points_b.end(), from_b.begin(), [=](Sample x) {
                return h_b * x;
            });
            float* log = logs + i * labels;
            for (const Sample x_a : points_a) {
                const Sample rest = y - h_a * x_a;
                for (const Sample part : from_b) {
                    *log++ -= power(rest - part);
                }
            }
        }
    }
}

int clearest_map(const float* logs,
                 int labels,
                 int n,
                 const std::vector<LinearMap>& maps,
                 const std::vector<int>& candidates)
{
    std::vector<double> confusion(labels);
    std::vector<double> roots(labels);
    for (std::int64_t step = 0; step < rows_looked_at; ++step) {
        const float* row = logs + step * n / rows_looked_at * labels;
        const double best = *std::max_element(row, row + labels);
        std::transform(row, row + labels, roots.begin(), [best](double log) {
            return std::exp((log - best) / 2);
        });
        const double total = std::inner_product(roots.begin(), roots.end(), roots.begin(), 0.);
        for (int pair = 0; std::isfinite(total) && pair < labels * labels; ++pair) {
            confusion[pair / labels ^ pair % labels] +=
                roots[pair / labels] * roots[pair % labels] / total;
        }
    }
    const auto cost = [&](int index) {
        double sum = 0;
        for (int difference = 1; difference < labels; ++difference) {
            const auto sees = [difference](Mask mask) { return parity(mask & difference) != 0; };
            sum += std::any_of(maps[index].begin(), maps[index].end(), sees) ? confusion[difference]
                                                                             : 0;
        }
        return sum;
    };
    return *std::min_element(
        candidates.begin(), candidates.end(), [&](int x, int y) { return cost(x) < cost(y); });
}

} // namespace gr::pnc::core
