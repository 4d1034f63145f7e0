#pragma once

#include "ofdm/noise.h"

#include <gnuradio/pnc/core/ofdm.h>

namespace gr::pnc::core {

/// One transmitter's channel through a burst, from its known cells, each weighed by its noise.
/// Call fit_training, align, refine a few times, and finish.
class Tracker
{
public:
    Tracker(const Numerology& numerology, const std::vector<Sample>& grid, const KnownCells& known);

    void fit_training(const Noise& noise);

    /// Searches the drift and the carrier offset that best line up all known cells.
    void align(const Noise& noise);

    void refine(const Noise& noise);

    /// Until now the phase was kept smooth. Free to follow each symbol's few pilots, it would have
    /// taken up errors of the response, which would then have stayed.
    void finish(const Noise& noise);

    /// From now on lets the response change with time, if the pilots show that it does.
    bool allow_fading(const Noise& noise);

    /// They are scaled up by what the fit has absorbed.
    void add_residuals(bool training_only, std::vector<Residual>& residuals) const;

    /// The variance of the error that following a fading channel leaves between the pilots, which
    /// their own residuals do not show. The share was measured at 20 Hz.
    float hidden_error() const { return 2e-3F * fading_power_; }

    /// Fills a whole grid.
    void gains(std::vector<Sample>& grid) const;

    /// In cycles per sample.
    double offset() const { return spin_ / (2 * M_PI * numerology_.symbol_length()); }
    double walk() const;

private:
    using Response = std::vector<Sample>;

    void weigh(const Noise& noise);
    void straighten(float drift);
    void fit_response(int cells);
    void fit_fading();
    std::vector<Sample> common_phasors() const;
    float kept_share(const Noise& noise, double walk) const;
    void fit_phase(const Noise& noise);
    void set_phase(const std::vector<Sample>& common, float kept);
    void fit_drift();
    void expect();
    Sample error(int cell) const;

    const Numerology& numerology_;
    const KnownCells& known_;
    int used_;
    int symbols_;
    int cells_;
    int knot_spacing_;
    float centre_ = 0;
    float pilot_share_ = 1.F / 13; ///< of a symbol's energy

    // By known cell.
    std::vector<Sample> seen_;     ///< received over sent
    std::vector<Sample> straight_; ///< the same without the drift
    std::vector<Sample> expected_; ///< the same without the common phase, by the model
    std::vector<float> levers_;    ///< time times frequency
    std::vector<float> weights_;

    Response response_;
    std::vector<Response> fading_; ///< what adds to it at evenly spaced times; or nothing
    std::vector<Sample> steady_;   ///< by symbol, the turn of the carrier offset alone
    std::vector<Sample> phase_;    ///< by symbol
    float drift_ = 0;
    double spin_ = 0;
    float fading_power_ = 0;
    float phase_share_ = 0; ///< of a symbol's own pilots in its phase
};

} // namespace gr::pnc::core
