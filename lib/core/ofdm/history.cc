#include "simd/samples.h"

#include <gnuradio/pnc/core/preamble_search.h>

#include <algorithm>
#include <array>

namespace gr::pnc::core {
namespace {

using simd::stretch;

/// Samples over which the DC is averaged.
constexpr double dc_memory = 1 << 14;

constexpr int longest_preamble = 4096;
constexpr float wildest = 1e12F;

double power_of(std::complex<double> x) { return x.real() * x.real() + x.imag() * x.imag(); }

/// About its own mean, and no less than rounding leaves.
double variance(const simd::Moments& moments)
{
    return std::max(moments.power - power_of(moments.mean), 1e-6 * moments.power);
}

} // namespace

History::Tail::Tail(int depth) : depth(depth), filled(depth)
{
    require(depth >= 1 && depth <= 1 << 26, "a history's depth is out of range");
    samples.resize(3 * depth + stretch);
}

Sample* History::Tail::extend(int count)
{
    if (filled + count > 3 * depth) {
        std::copy_n(samples.begin() + filled - depth, depth, samples.begin());
        filled = depth;
    }
    filled += count;
    return &samples[filled - count];
}

const Sample* History::Tail::at(std::int64_t back, int count) const
{
    if (count < 0 || count > back || back > depth) {
        throw std::invalid_argument("those samples are not in the history");
    }
    return &samples[filled - back];
}

History::History(int depth, int step)
    : step_(step), samples_(std::max(depth, 0) + 2 * step), levelled_(step + longest_preamble)
{
}

void History::append(const Sample* samples, int count)
{
    if (count > step_) {
        throw std::invalid_argument("a history takes at most one step at a time");
    }
    Sample* place = samples_.extend(count);
    std::copy_n(samples, count, place);
    // One wild sample would otherwise spread over every transform that holds it.
    if (simd::count_beyond(place, count, wildest) != 0) {
        const auto is_wild = [](Sample x) { return simd::count_beyond(&x, 1, wildest) != 0; };
        std::replace_if(place, place + count, is_wild, Sample());
    }
    const int stretches = (count + stretch - 1) / stretch;
    std::fill(place + count, place + stretches * stretch, 0);
    std::vector<simd::Moments> moments(stretches);
    simd::measure(place, stretches, moments.data());

    // Quiet stretches weigh most, so neither a burst nor the radio's own carrier leak pulls the DC.
    // Zeros stand in for missing samples, and had none.
    const double kept = std::exp(-count / dc_memory);
    dc_sum_ *= kept;
    dc_weight_ *= kept;
    for (int index = 0; index < count / stretch; ++index) {
        if (const auto& each = moments[index]; each.power > 0) {
            const double weight = 1 / (variance(each) + 1e-4 * each.power);
            dc_sum_ += weight * std::complex<double>(each.mean);
            dc_weight_ += weight;
        }
    }
    const Sample dc(dc_weight_ > 0 ? dc_sum_ / dc_weight_ : 0);
    auto* parts = reinterpret_cast<float*>(place);
    auto* levelled = reinterpret_cast<float*>(levelled_.extend(count));
    for (const auto& each : moments) {
        const Sample own = each.power > 0 ? dc : 0;
        const std::array<float, 4> pattern{own.real(), own.imag(), own.real(), own.imag()};
        const float power = variance(each) + power_of(each.mean - own);
        const float scale = 1 / std::sqrt(power + 1e-30F);
        for (int i = 0; i < stretch / 2; ++i, parts += 4, levelled += 4) {
#pragma omp simd
            for (int lane = 0; lane < 4; ++lane) {
                levelled[lane] = scale * (parts[lane] -= pattern[lane]);
            }
        }
    }
    end_ += count;
}

const Sample* History::read(std::int64_t start, int count) const
{
    return samples_.at(end_ - start, count);
}

const Sample* History::levelled(std::int64_t start, int count) const
{
    return levelled_.at(end_ - start, count);
}

} // namespace gr::pnc::core
