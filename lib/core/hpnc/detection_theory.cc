#include <gnuradio/pnc/core/hpnc.h>

#include <limits>

namespace gr::pnc::core {
namespace {

using Point = std::complex<double>;

/// At distance r along the ray, point j is at squared distance r^2 + |d_j|^2 - r * slope_j, so the
/// nearest point follows the lower envelope of straight lines.
template <class Beyond>
void walk_ray(const std::vector<Point>& offsets, int sent, Point ray, Beyond beyond, double* row)
{
    const int size = static_cast<int>(offsets.size());
    std::array<double, max_states> slopes{};
    for (int j = 0; j < size; ++j) {
        slopes[j] = 2 * (offsets[j].real() * ray.real() + offsets[j].imag() * ray.imag());
    }
    double left = beyond(0);
    for (int nearest = sent; nearest >= 0;) {
        int next = -1;
        double crossing = std::numeric_limits<double>::max();
        for (int j = 0; j < size; ++j) {
            const double gain = slopes[j] - slopes[nearest];
            const double lag = std::norm(offsets[j]) - std::norm(offsets[nearest]);
            if (gain > 0 && lag < crossing * gain) {
                crossing = lag / gain;
                next = j;
            }
        }
        const double remaining = next < 0 ? 0 : beyond(crossing);
        row[nearest] += left - remaining;
        left = remaining;
        nearest = next;
    }
}

} // namespace

std::vector<double> detection_probabilities(const Points& points_a,
                                            const Points& points_b,
                                            const std::vector<DetectionCase>& cases,
                                            int rays,
                                            bool fades)
{
    const int size = static_cast<int>(points_a.size() * points_b.size());
    require(size <= max_states && rays >= 1, "too many points, or no ray");
    std::vector<double> sums(size * size);
    std::vector<Point> offsets(size);
    double turn = 0.5;
    for (const DetectionCase& each : cases) {
        const auto point = [&](int label) {
            return Point(points_a[label / points_b.size()]) +
                   each.ratio * Point(points_b[label % points_b.size()]);
        };
        const auto beyond = [&](double r) {
            const double x = each.snr * r * r;
            return each.weight / rays * (fades ? 4 / ((2 + x) * (2 + x)) : std::exp(-x));
        };
        for (int sent = 0; sent < size; ++sent) {
            for (int j = 0; j < size; ++j) {
                offsets[j] = point(j) - point(sent);
            }
            for (int ray = 0; ray < rays; ++ray) {
                const Point direction = std::polar(1., 2 * M_PI * (ray + turn) / rays);
                walk_ray(offsets, sent, direction, beyond, &sums[sent * size]);
            }
        }
        turn = std::fmod(turn + 0.6180339887, 1.);
    }
    return sums;
}

} // namespace gr::pnc::core
