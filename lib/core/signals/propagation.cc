#include <gnuradio/pnc/core/propagation.h>

#include <algorithm>
#include <array>

namespace gr::pnc::core {
namespace {

constexpr int half_width = 10;
constexpr int fractions = 1024;
constexpr int widest_spread = 32;

using Interpolator = std::array<float, 2 * half_width>;

/// Kaiser-windowed sincs for fractions of a sample from 0 to 1.
const std::vector<Interpolator>& interpolators()
{
    static const auto table = [] {
        const auto kaiser = [](double x) {
            return std::cyl_bessel_i(0., 5.5 * std::sqrt(1 - x * x));
        };
        std::vector<Interpolator> rows(fractions + 1);
        for (int row = 0; row <= fractions; ++row) {
            for (int tap = 0; tap < 2 * half_width; ++tap) {
                const double x = tap - half_width + 1 - static_cast<double>(row) / fractions;
                const double sinc = x == 0 ? 1 : std::sin(M_PI * x) / (M_PI * x);
                rows[row][tap] = static_cast<float>(sinc * kaiser(x / half_width) / kaiser(0));
            }
        }
        return rows;
    }();
    return table;
}

} // namespace

void propagate(const Sample* sent,
               int sent_count,
               const std::vector<double>& positions,
               double step,
               const Sample* gains,
               int count,
               Sample* out)
{
    require(!positions.empty(), "a link needs a path");
    const auto [earliest, latest] = std::minmax_element(positions.begin(), positions.end());
    require(*latest - *earliest <= widest_spread && *earliest >= half_width + 1 &&
                std::abs(step - 1) < 1e-3 && *latest + step * count + half_width + 3 < sent_count,
            "the paths reach outside the samples that were given");

    // Apart, real and imaginary parts let the compiler vectorise the filter.
    std::vector<float> re(sent_count + propagation_block);
    std::vector<float> im(re.size());
    for (int i = 0; i < sent_count; ++i) {
        re[i] = sent[i].real();
        im[i] = sent[i].imag();
    }
    for (int first = 0; first < count; first += propagation_block) {
        const double travelled = first + (step - 1) * (first + propagation_block / 2.);
        const int base = static_cast<int>(*earliest + travelled);
        const int width = static_cast<int>(*latest + travelled) - base + 2 * half_width;
        std::array<Sample, widest_spread + 2 * half_width + 1> taps{};
        for (const double start : positions) {
            const int whole = static_cast<int>(start + travelled);
            const auto& row = interpolators()[std::lround((start + travelled - whole) * fractions)];
            for (int tap = 0; tap < 2 * half_width; ++tap) {
                taps[whole - base + tap] += *gains * row[tap];
            }
            ++gains;
        }
        std::array<float, propagation_block> sum_re{};
        std::array<float, propagation_block> sum_im{};
        for (int tap = 0; tap < width; ++tap) {
            const float* x_re = &re[base - half_width + 1 + tap];
            const float* x_im = &im[base - half_width + 1 + tap];
            for (int i = 0; i < propagation_block; ++i) {
                sum_re[i] += taps[tap].real() * x_re[i] - taps[tap].imag() * x_im[i];
                sum_im[i] += taps[tap].real() * x_im[i] + taps[tap].imag() * x_re[i];
            }
        }
        for (int i = 0; i < std::min(propagation_block, count - first); ++i) {
            out[first + i] = {sum_re[i], sum_im[i]};
        }
    }
}

} // namespace gr::pnc::core
