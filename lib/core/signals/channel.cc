#include <gnuradio/pnc/core/channel.h>
#include <gnuradio/pnc/core/random.h>

#include <algorithm>

namespace gr::pnc::core {

void Channel::validate() const
{
    require(!snr_db.empty(), "a channel needs a source");
    for (const double snr : snr_db) {
        require(snr <= max_snr_db, "an SNR must be a number, at most 120 dB");
    }
    require(!theta || std::isfinite(*theta), "theta must be finite");
    require(coherence >= 1, "coherence must be at least 1");
    require(!precoding_limit_db || *precoding_limit_db >= 0, "a power limit must be 0 dB or more");
}

double Channel::apply(std::uint64_t frame,
                      const std::vector<const Sample*>& sources,
                      int n,
                      Sample* y,
                      const std::vector<Sample*>& gains) const
{
    Random random(seed, frame);
    std::generate_n(y, n, [&] { return random.gaussian(); });
    const double limit = std::pow(10, precoding_limit_db.value_or(0) / 10);
    const int span = fading == Fading::fast ? coherence : n;
    double extra_energy = 0;
    for (std::size_t source = 0; source < snr_db.size(); ++source) {
        const auto amplitude = static_cast<float>(std::pow(10, snr_db[source] / 20));
        Sample* h = gains[source];
        if (fading == Fading::awgn) {
            const double phase = source == 0 ? 0 : theta.value_or(2 * M_PI * random.uniform());
            std::fill_n(
                h, n, Sample(std::polar<double>(amplitude, precoding_limit_db ? 0 : phase)));
        }
        for (int first = 0; fading != Fading::awgn && first < n; first += span) {
            const int symbols = std::min(span, n - first);
            Sample fade = random.gaussian();
            if (precoding_limit_db) {
                const double needed = 1.0 / std::norm(fade);
                extra_energy += symbols * (std::min(needed, limit) - 1);
                fade = static_cast<float>(needed <= limit ? 1 : std::sqrt(limit / needed));
            } else if (real_gains) {
                fade = std::abs(fade);
            }
            std::fill_n(h + first, symbols, amplitude * fade);
        }
        for (int i = 0; i < n; ++i) {
            y[i] += h[i] * sources[source][i];
        }
    }
    return 1 + extra_energy / std::max(n, 1) / static_cast<double>(snr_db.size());
}

} // namespace gr::pnc::core
