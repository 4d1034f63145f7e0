#pragma once

#include <gnuradio/pnc/core/types.h>

#include <optional>

namespace gr::pnc::core {

/// Fixed gains, Rayleigh gains new each symbol, or Rayleigh gains new each frame.
enum class Fading : std::uint8_t { awgn, fast, block };

/// y = sum of h_i x_i + n, with N0 = 1: the mean power of a gain is that source's Es/N0.
struct Channel {
    static constexpr double max_snr_db = 120;

    std::vector<double> snr_db; ///< one per source; minus infinity silences it
    Fading fading = Fading::awgn;

    /// Without fading, the phase of every source against the first. Empty: new each frame.
    std::optional<double> theta;

    std::uint64_t seed = 0;

    /// Fast fading keeps each gain for this many symbols.
    int coherence = 1;

    /// Fading changes the magnitude alone.
    bool real_gains = false;

    /// Each source divides by its own fade, but sends at most this many dB above its usual power;
    /// in a deeper fade it only corrects the phase. The gains are then those of precoder and fade
    /// together. Infinity sets no limit, and empty turns precoding off.
    std::optional<double> precoding_limit_db = std::nullopt;

    /// The power of a fading gain's steady part over that of the rest. Its phase is `theta`.
    double rician_k = 0;

    /// The gains put out are estimates, with errors of this variance over a gain's mean power.
    double csi_error = 0;

    /// Fast fading meets so many frames interleaved symbol by symbol, and is put out deinterleaved.
    int interleaving = 1;

    void validate() const;

    /// One frame of n symbols. The draws depend on the seed and the frame's number alone, so
    /// frames may run in any order, and other SNRs see the same noise. Returns the sources'
    /// mean power, which is 1 without precoding.
    double apply(std::uint64_t frame,
                 const std::vector<const Sample*>& sources,
                 int n,
                 Sample* y,
                 const std::vector<Sample*>& gains) const;
};

} // namespace gr::pnc::core
