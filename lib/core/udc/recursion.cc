#include "udc/detectors.h"

#include <algorithm>
#include <numeric>

namespace gr::pnc::core {
namespace {

constexpr int chase_chips = 6;

int rows_of(int chips) { return (__builtin_ctz(chips) + 2) * chips / 2; }

/// Solves u D = t for bits u, in place of t. With D = [E E; E -E; I 0], the halves of t add up to
/// 2 u1 E + u3, so their parity is u3. Where there is no solution, u is a guess.
bool unfold(int* t, int chips, std::uint8_t* u)
{
    if (chips == 1) {
        *u = *t > 0 ? 1 : 0;
        return *u == *t;
    }
    const int half = chips / 2;
    const int rows = rows_of(half);
    for (int chip = 0; chip < half; ++chip) {
        const int left = t[chip];
        const int right = t[half + chip];
        const int odd = (left + right) & 1;
        u[2 * rows + chip] = odd;
        t[chip] = (left + right - odd) / 2;
        t[half + chip] = (left - right - odd) / 2;
    }
    const bool first = unfold(t, half, u);
    return unfold(t + half, half, u + rows) && first;
}

} // namespace

RecursiveDetector::RecursiveDetector(const UdcFormat& format)
    : format_(format),
      bits_(label_bits(format.points)),
      idle_(format.chips),
      lowest_(format.chips),
      highest_(format.chips),
      estimates_(format.chips),
      levels_(format.chips),
      work_(format.chips),
      rows_(rows_of(format.chips))
{
    for (int bit = bits_ - 1; bit >= 0; --bit) {
        axes_.push_back(format.points[1 << bit] - format.points[0]);
    }
    for (const auto& words : format.codebooks) {
        for (int chip = 0; chip < format.chips; ++chip) {
            const int shift = format.chips - 1 - chip;
            idle_[chip] += static_cast<int>(words[0] >> shift & 1);
            lowest_[chip] += static_cast<int>((words[0] & words[1]) >> shift & 1);
            highest_[chip] += static_cast<int>((words[0] | words[1]) >> shift & 1);
        }
    }
}

bool RecursiveDetector::slice(const Sample* z)
{
    const Sample origin = static_cast<float>(format_.users()) * format_.points[0];
    bool finite = true;
    for (int chip = 0; chip < format_.chips; ++chip) {
        const Sample axis = axes_[chip % bits_];
        const Sample offset = z[chip / bits_] - origin;
        const float estimate =
            (offset.real() * axis.real() + offset.imag() * axis.imag()) / std::norm(axis);
        finite = finite && std::isfinite(estimate);
        estimates_[chip] = finite ? estimate : 0;
        const float inside = std::clamp(estimates_[chip],
                                        static_cast<float>(lowest_[chip]),
                                        static_cast<float>(highest_[chip]));
        levels_[chip] = static_cast<int>(std::lround(inside));
    }
    return finite;
}

bool RecursiveDetector::solve(const std::vector<int>& levels, std::uint8_t* indices)
{
    std::transform(levels.begin(), levels.end(), idle_.begin(), work_.begin(), std::minus<>());
    const bool solved = unfold(work_.data(), format_.chips, rows_.data());
    std::copy_n(rows_.begin(), format_.users(), indices);
    return solved && std::count(rows_.begin() + format_.users(), rows_.end(), 1) == 0;
}

void RecursiveDetector::chase(std::uint8_t* indices)
{
    std::vector<int> steps(format_.chips);
    std::vector<float> costs(format_.chips);
    for (int chip = 0; chip < format_.chips; ++chip) {
        const float error = estimates_[chip] - static_cast<float>(levels_[chip]);
        const bool up =
            levels_[chip] == lowest_[chip] || (error > 0 && levels_[chip] < highest_[chip]);
        steps[chip] = up ? 1 : -1;
        costs[chip] = 1 - 2 * error * static_cast<float>(steps[chip]);
    }
    std::vector<int> order(format_.chips);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int x, int y) { return costs[x] < costs[y]; });

    std::vector<int> best = levels_;
    std::vector<int> tried;
    float least = INFINITY;
    const int chips = std::min(chase_chips, format_.chips);
    for (int pattern = 1; pattern < 1 << chips; ++pattern) {
        tried = levels_;
        float cost = 0;
        for (int place = 0; place < chips; ++place) {
            if ((pattern >> place & 1) != 0) {
                tried[order[place]] += steps[order[place]];
                cost += costs[order[place]];
            }
        }
        if (cost < least && solve(tried, indices)) {
            least = cost;
            best = tried;
        }
    }
    solve(best, indices);
    for (int chip = 0; chip < format_.chips; ++chip) {
        levels_[chip] = 0;
        for (int user = 0; user < format_.users(); ++user) {
            const auto word = format_.codebooks[user][indices[user]];
            levels_[chip] += static_cast<int>(word >> (format_.chips - 1 - chip) & 1);
        }
    }
}

void RecursiveDetector::detect(const Sample* z, std::uint8_t* indices, Sample* sum)
{
    const bool finite = slice(z);
    if (!solve(levels_, indices) || !finite) {
        if (finite && format_.soft) {
            chase(indices);
        } else {
            std::fill_n(indices, format_.users(), erased);
        }
    }
    std::fill_n(
        sum, format_.chips / bits_, static_cast<float>(format_.users()) * format_.points[0]);
    for (int chip = 0; chip < format_.chips; ++chip) {
        sum[chip / bits_] += static_cast<float>(levels_[chip]) * axes_[chip % bits_];
    }
}

} // namespace gr::pnc::core
