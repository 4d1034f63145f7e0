#include "ofdm/fft.h"
#include "ofdm/tracker.h"
#include "simd/samples.h"

#include <algorithm>

namespace gr::pnc::core {
namespace {

/// Of the burst's power. At a high SNR, phase noise alone stands out of the noise, but not so far.
constexpr float least_disturbance = 0.03F;

constexpr int rounds = 3;
constexpr int fading_rounds = 4;
constexpr float near_full_scale = 0.95F;

void learn(Noise& noise, const std::vector<Tracker>& trackers, bool training_only)
{
    std::vector<Residual> residuals;
    for (const Tracker& tracker : trackers) {
        tracker.add_residuals(training_only, residuals);
    }
    noise.learn(residuals);
}

// The first round still has a coarse drift, so its residuals would show noise that is not there.
void refine(std::vector<Tracker>& trackers, Noise& noise, int count)
{
    for (int round = 0; round < count; ++round) {
        for (Tracker& tracker : trackers) {
            tracker.refine(noise);
            if (round == count - 1) {
                tracker.finish(noise);
            }
        }
        if (round > 0) {
            learn(noise, trackers, false);
        }
    }
}

void follow(std::vector<Tracker>& trackers, Noise& noise)
{
    for (Tracker& tracker : trackers) {
        tracker.fit_training(noise);
        tracker.align(noise);
    }
    learn(noise, trackers, true);
    const Noise in_training = noise;
    refine(trackers, noise, rounds);
    bool fades = false;
    for (Tracker& tracker : trackers) {
        fades = tracker.allow_fading(noise) || fades;
    }
    if (fades) {
        noise = in_training;
        refine(trackers, noise, fading_rounds);
    }
    for (const Tracker& tracker : trackers) {
        for (float& variance : noise.by_carrier) {
            variance += tracker.hidden_error();
        }
    }
}

/// Brings every cell's noise to N0 = 1, and takes the data cells.
std::vector<Sample>
data_of(std::vector<Sample>& grid, const std::vector<std::int32_t>& cells, const Noise& noise)
{
    const int used = static_cast<int>(noise.by_carrier.size());
    std::vector<Sample> scales(used);
    for (int t = 0; t < static_cast<int>(noise.by_symbol.size()); ++t) {
        for (int f = 0; (t == 0 || noise.by_symbol[t] != noise.by_symbol[t - 1]) && f < used; ++f) {
            scales[f] = 1 / std::sqrt(noise.at(t, f));
        }
        simd::multiply(&grid[t * used], scales.data(), used, &grid[t * used]);
    }
    std::vector<Sample> data(cells.size());
    std::transform(cells.begin(), cells.end(), data.begin(), [&](auto cell) { return grid[cell]; });
    return data;
}

} // namespace

void BurstLayout::validate() const
{
    const int used = numerology.used();
    require(numerology.carriers >= 64 && numerology.carriers <= 1 << 12 &&
                numerology.carriers % 64 == 0 && numerology.prefix >= 0 &&
                numerology.prefix <= numerology.carriers && !numerology.basis.empty() &&
                numerology.basis.size() % used == 0,
            "the carriers, the prefix and the basis do not fit together");
    require(symbols >= 1 && symbols <= (1 << 28) / numerology.symbol_length(),
            "a burst has at most 2^28 samples");
    const auto below = [](const std::vector<std::int32_t>& values, int limit) {
        return std::all_of(
            values.begin(), values.end(), [limit](auto x) { return x >= 0 && x < limit; });
    };
    require(below(data, symbols * used) && data.size() == scrambler.size(),
            "a data symbol lies outside the grid");
    for (const KnownCells& cells : known) {
        const auto count = cells.values.size();
        require(cells.symbol.size() == count && cells.carrier.size() == count &&
                    below(cells.symbol, symbols) && below(cells.carrier, used) &&
                    cells.training >= used && cells.training <= static_cast<int>(count),
                "a known cell lies outside the grid, or there is no training");
    }
}

void modulate(const BurstLayout& layout,
              int sender,
              const Sample* data,
              int count,
              float amplitude,
              double offset,
              Sample* out)
{
    require(count >= 0 && count <= static_cast<int>(layout.data.size()),
            "the layout has no place for these symbols");
    const Numerology& shape = layout.numerology;
    const int used = shape.used();
    const KnownCells& known = layout.known.at(sender);
    std::vector<Sample> grid(layout.symbols * used);
    for (int i = 0; i < count; ++i) {
        grid[layout.data[i]] = data[i] * layout.scrambler[i];
    }
    for (std::size_t i = 0; i < known.values.size(); ++i) {
        grid[known.symbol[i] * used + known.carrier[i]] = known.values[i];
    }
    const auto within = tone(offset, shape.symbol_length());
    const auto between = tone(offset * shape.symbol_length(), layout.symbols);
    Fft fft(shape.carriers);
    for (int t = 0; t < layout.symbols; ++t, out += shape.symbol_length()) {
        const Sample factor = between[t] * (amplitude / std::sqrt(static_cast<float>(used)));
        simd::scale(&grid[t * used], used / 2, factor, fft.in + shape.carriers - used / 2);
        simd::scale(&grid[t * used + used / 2], used / 2, factor, fft.in + 1);
        fft.backward();
        simd::multiply(fft.out + shape.carriers - shape.prefix, within.data(), shape.prefix, out);
        simd::multiply(fft.out, &within[shape.prefix], shape.carriers, out + shape.prefix);
    }
}

Reception demodulate(const BurstLayout& layout,
                     const std::vector<int>& senders,
                     const Sample* samples,
                     double offset)
{
    const Numerology& shape = layout.numerology;
    const int used = shape.used();
    const auto within = tone(-offset, shape.symbol_length());
    const auto between = tone(-offset * shape.symbol_length(), layout.symbols);
    std::vector<Sample> grid(layout.symbols * used);
    Fft fft(shape.carriers);
    for (int t = 0; t < layout.symbols; ++t) {
        const Sample* body = samples + t * shape.symbol_length() + shape.prefix;
        simd::multiply(body, &within[shape.prefix], shape.carriers, fft.in);
        fft.forward();
        const Sample factor = between[t] / std::sqrt(static_cast<float>(shape.carriers));
        simd::scale(fft.out + shape.carriers - used / 2, used / 2, factor, &grid[t * used]);
        simd::scale(fft.out + 1, used / 2, factor, &grid[t * used + used / 2]);
    }
    Reception reception = equalise(layout, senders, std::move(grid));
    reception.clipped =
        simd::count_beyond(samples, layout.length(), near_full_scale) / (2. * layout.length());
    for (Arrival& arrival : reception.arrivals) {
        arrival.offset += offset;
    }
    return reception;
}

Reception
equalise(const BurstLayout& layout, const std::vector<int>& senders, std::vector<Sample> grid)
{
    const int used = layout.numerology.used();
    const int cells = layout.symbols * used;
    require(!senders.empty() && static_cast<int>(grid.size()) == cells,
            "a burst needs a transmitter and a whole grid");
    // At unit energy nothing that follows can leave the range of a float.
    const float level =
        std::sqrt(simd::dot(grid.data(), grid.data(), cells).real() / cells + 1e-30F);
    std::for_each(grid.begin(), grid.end(), [inverse = 1 / level](Sample& x) { x *= inverse; });

    Noise noise(grid, used);
    std::vector<Tracker> trackers;
    trackers.reserve(senders.size());
    for (const int sender : senders) {
        trackers.emplace_back(layout.numerology, grid, layout.known.at(sender));
    }
    follow(trackers, noise);

    Reception reception;
    for (const float variance : noise.by_symbol) {
        reception.disturbed += variance > least_disturbance ? 1. / layout.symbols : 0;
    }
    reception.y = data_of(grid, layout.data, noise);
    simd::multiply_conjugate(reception.y.data(),
                             layout.scrambler.data(),
                             static_cast<int>(layout.data.size()),
                             reception.y.data());
    for (const float variance : noise.by_carrier) {
        reception.noise.push_back(variance * level * level);
    }
    for (const Tracker& tracker : trackers) {
        tracker.gains(grid);
        Arrival arrival{{}, {}, 1e-30, tracker.offset(), tracker.walk()};
        for (int f = 0; f < used; ++f) {
            const Sample gain = grid[layout.symbols / 2 * used + f];
            arrival.response.push_back(gain * level);
            arrival.snr += std::norm(gain) / noise.by_carrier[f] / used;
        }
        arrival.gains = data_of(grid, layout.data, noise);
        reception.arrivals.push_back(std::move(arrival));
    }
    return reception;
}

} // namespace gr::pnc::core
