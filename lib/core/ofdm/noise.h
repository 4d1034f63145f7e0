#pragma once

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

/// What is left of one known cell once the channel has explained it.
struct Residual {
    std::int32_t symbol;
    std::int32_t carrier;
    float energy;
};

/// The noise's variance in each cell of a grid whose mean energy is 1: a part for the carrier,
/// where tones show, plus a part for the symbol, where short bursts of interference do.
struct Noise {
    /// A first guess from energy alone, which marks only what stands out of the signal.
    Noise(const std::vector<Sample>& grid, int used);

    /// Symbols without a residual keep their part. On a clean channel the variance comes out as one
    /// number, for it follows differences only as far as they are more than chance.
    void learn(const std::vector<Residual>& residuals);

    float at(int symbol, int carrier) const { return by_carrier[carrier] + by_symbol[symbol]; }

    std::vector<float> by_carrier;
    std::vector<float> by_symbol;

private:
    void learn_symbols(const std::vector<Residual>& residuals);
    void learn_carriers(const std::vector<Residual>& residuals);
};

} // namespace gr::pnc::core
