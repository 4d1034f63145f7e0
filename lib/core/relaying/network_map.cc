#include <gnuradio/pnc/core/network_map.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::pnc::core {
namespace {

constexpr int voters = 31;

bool separates(const LinearMap& map, int difference)
{
    return std::any_of(map.begin(), map.end(), [&](Mask m) { return parity(m & difference) != 0; });
}

/// An end that knows its own bits must see every change in the other's.
bool obeys_exclusive_law(const LinearMap& map, int bits_a, int bits_b)
{
    for (int a = 1; a < 1 << bits_a; ++a) {
        if (!separates(map, a << bits_b)) {
            return false;
        }
    }
    for (int b = 1; b < 1 << bits_b; ++b) {
        if (!separates(map, b)) {
            return false;
        }
    }
    return true;
}

struct Pair {
    double squared_distance;
    int difference;
};

std::vector<Pair> pairs_by_distance(const std::vector<std::complex<double>>& points)
{
    std::vector<Pair> pairs;
    for (int i = 0; i < static_cast<int>(points.size()); ++i) {
        for (int j = 0; j < i; ++j) {
            pairs.push_back({std::norm(points[i] - points[j]), i ^ j});
        }
    }
    std::sort(pairs.begin(), pairs.end(), [](const Pair& x, const Pair& y) {
        return x.squared_distance < y.squared_distance;
    });
    return pairs;
}

/// Walks the distances upwards and keeps the maps that separate the fewest pairs at each.
int farthest_for(const std::vector<std::complex<double>>& points,
                 const std::vector<LinearMap>& maps,
                 std::vector<int> survivors)
{
    const auto pairs = pairs_by_distance(points);
    // Distances that are equal on paper differ by the rounding of float gains.
    const double tolerance = 1e-6 * pairs.back().squared_distance;
    for (auto first = pairs.begin(); first != pairs.end() && survivors.size() > 1;) {
        const auto last = std::find_if(first, pairs.end(), [&](const Pair& pair) {
            return pair.squared_distance > first->squared_distance + tolerance;
        });
        auto fewest = std::numeric_limits<std::ptrdiff_t>::max();
        std::vector<int> next;
        for (const int index : survivors) {
            const auto count = std::count_if(first, last, [&](const Pair& pair) {
                return separates(maps[index], pair.difference);
            });
            if (count < fewest) {
                fewest = count;
                next.clear();
            }
            if (count == fewest) {
                next.push_back(index);
            }
        }
        survivors = next;
        first = last;
    }
    return survivors.front();
}

} // namespace

std::vector<LinearMap> linear_maps(int bits_a, int bits_b)
{
    require(bits_a >= 1 && bits_b >= 1 && bits_a <= 5 && bits_b <= 6 - bits_a,
            "each source needs at least 1 bit a symbol, and both together at most 6 (64 states)");
    const bool a_leads = bits_a >= bits_b;
    const int streams = std::max(bits_a, bits_b);
    const int smaller = std::min(bits_a, bits_b);
    std::vector<LinearMap> maps;
    for (int matrix = 0; matrix < 1 << (streams * smaller); ++matrix) {
        LinearMap map;
        for (int bit = streams - 1; bit >= 0; --bit) {
            const int row = matrix >> (bit * smaller) & ((1 << smaller) - 1);
            map.push_back(a_leads ? 1 << (bit + bits_b) | row : row << bits_b | 1 << bit);
        }
        if (obeys_exclusive_law(map, bits_a, bits_b)) {
            maps.push_back(map);
        }
    }
    return maps;
}

int farthest_map(const Points& points_a,
                 const Points& points_b,
                 Gain h_a,
                 Gain h_b,
                 int n,
                 const std::vector<LinearMap>& maps,
                 const std::vector<int>& candidates)
{
    std::vector<int> votes(maps.size());
    std::vector<std::complex<double>> points;
    std::vector<std::complex<double>> previous_points;
    int choice = candidates.front();
    for (std::int64_t voter = 0; voter < voters; ++voter) {
        const auto symbol = voter * n / voters;
        const std::complex<double> a = h_a[symbol];
        const std::complex<double> b = h_b[symbol];
        if (!std::isfinite(std::norm(a) + std::norm(b))) {
            continue;
        }
        points.clear();
        for (const std::complex<double> x_a : points_a) {
            for (const std::complex<double> x_b : points_b) {
                points.push_back(a * x_a + b * x_b);
            }
        }
        if (points != previous_points) {
            choice = farthest_for(points, maps, candidates);
            previous_points = points;
        }
        ++votes[choice];
    }
    return *std::max_element(
        candidates.begin(), candidates.end(), [&](int x, int y) { return votes[x] < votes[y]; });
}

} // namespace gr::pnc::core
