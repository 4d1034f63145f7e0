#include "checks.h"

#include <gnuradio/pnc/core/ofdm.h>
#include <gnuradio/pnc/core/preamble_search.h>
#include <gnuradio/pnc/core/random.h>

#include <future>

namespace gr::pnc::checks {
namespace {

using namespace core;

constexpr int used = 52;
constexpr int training = 8;
constexpr double offset = 0.09;

/// Training, and then four pilots a symbol. The basis is that of a flat channel at one delay.
BurstLayout layout_of(Random& random)
{
    BurstLayout layout{{64, 16, {}}, 30, {{{}, {}, {}, training * used}}, {}, {}};
    layout.numerology.basis.assign(used, 1 / std::sqrt(static_cast<float>(used)));
    for (int cell = 0; cell < layout.symbols * used; ++cell) {
        const Sample phase = std::polar<float>(1, M_PI_2 * random.below(4));
        if (cell < training * used || cell % 13 == cell / used % 13) {
            layout.known[0].symbol.push_back(cell / used);
            layout.known[0].carrier.push_back(cell % used);
            layout.known[0].values.push_back(phase);
        } else {
            layout.data.push_back(cell);
            layout.scrambler.push_back(phase);
        }
    }
    layout.validate();
    return layout;
}

/// The largest error of a burst's equalised symbols, after a search at an unknown offset.
float round_trip(int seed)
{
    Random random(seed);
    const auto layout = layout_of(random);
    const int count = static_cast<int>(layout.data.size());
    std::vector<Sample> data(count);
    for (Sample& symbol : data) {
        symbol = random.below(2) == 0 ? 1 : -1;
    }
    std::vector<Sample> preamble(layout.length());
    modulate(layout, 0, nullptr, 0, 1, 0, preamble.data());
    preamble.resize(training * 80);
    std::vector<Sample> air(8000);
    modulate(layout, 0, data.data(), count, 1, offset, &air[1234]);
    for (Sample& sample : air) {
        sample = sample * Sample(0, 3) + 0.03F * random.gaussian() + Sample(20, -5);
    }

    History history(8000, 1000);
    Correlator correlator({preamble}, {0}, 1000);
    correlator.widen(0.125);
    std::vector<Peak> peaks;
    for (int first = 0; first < 8000; first += 1000) {
        history.append(&air[first], 1000);
        for (const Peak& peak : correlator.scan(history)) {
            peaks.push_back(peak);
        }
    }
    if (peaks.size() != 1 || peaks[0].position != 1234) {
        return INFINITY;
    }
    const auto heard =
        demodulate(layout, {0}, history.read(1234, layout.length()), peaks[0].offset);
    float worst = 1e3 * std::abs(heard.arrivals[0].offset - offset);
    for (int i = 0; i < count; ++i) {
        worst = std::max(worst, std::abs(heard.y[i] / heard.arrivals[0].gains[i] - data[i]));
    }
    return worst;
}

} // namespace

void check_ofdm()
{
    auto first = std::async(std::launch::async, round_trip, 1);
    auto second = std::async(std::launch::async, round_trip, 2);
    expect(first.get() < 0.06F && second.get() < 0.06F, "an OFDM burst does not come back");
}

} // namespace gr::pnc::checks
