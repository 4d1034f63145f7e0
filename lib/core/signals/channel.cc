#include <gnuradio/pnc/core/channel.h>
#include <gnuradio/pnc/core/random.h>

#include <algorithm>

namespace gr::pnc::core {
namespace {

/// The draws that depend on a fade's number and not on a frame's.
class Fades
{
public:
    Fades(const Channel& channel, std::uint64_t frame, std::size_t source, int n)
        : depth_(channel.fading == Fading::fast ? channel.interleaving : 1),
          span_(channel.fading == Fading::fast ? channel.coherence : n),
          place_(static_cast<std::int64_t>(frame % depth_)),
          seed_(Random(Random(~channel.seed, frame / depth_).next(), source).next())
    {
    }

    bool are_shared() const { return depth_ > 1; }

    /// The first symbol after this one that meets another fade.
    std::int64_t end_of(int symbol) const
    {
        return ((number(symbol) + 1) * span_ - place_ + depth_ - 1) / depth_;
    }

    Sample scatter(int symbol) const { return Random(seed_, 2 * number(symbol) + 1).gaussian(); }
    Sample error(int symbol) const { return Random(seed_, 2 * number(symbol) + 2).gaussian(); }
    double steady_phase() const { return 2 * M_PI * Random(seed_, 0).uniform(); }

private:
    std::int64_t number(int symbol) const { return (symbol * depth_ + place_) / span_; }

    std::int64_t depth_;
    std::int64_t span_;
    std::int64_t place_;
    std::uint64_t seed_;
};

} // namespace

void Channel::validate() const
{
    require(!snr_db.empty(), "a channel needs a source");
    for (const double snr : snr_db) {
        require(snr <= max_snr_db, "an SNR must be a number, at most 120 dB");
    }
    require(!theta || std::isfinite(*theta), "theta must be finite");
    require(coherence >= 1, "coherence must be at least 1");
    require(!precoding_limit_db || *precoding_limit_db >= 0, "a power limit must be 0 dB or more");
    require(rician_k >= 0 && csi_error >= 0 && std::isfinite(rician_k + csi_error),
            "rician_k and csi_error must be finite, and 0 or more");
    require(interleaving >= 1, "interleaving must be at least 1");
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
    const auto scattered = static_cast<float>(std::sqrt(1 / (1 + rician_k)));
    double extra_energy = 0;
    for (std::size_t source = 0; source < snr_db.size(); ++source) {
        const auto amplitude = static_cast<float>(std::pow(10, snr_db[source] / 20));
        Sample* h = gains[source];
        const Fades fades(*this, frame, source, n);
        const auto length = [&](int first) {
            return static_cast<int>(std::min<std::int64_t>(fades.end_of(first), n)) - first;
        };
        const Sample steady(std::polar(std::sqrt(rician_k / (1 + rician_k)),
                                       source == 0 ? 0 : theta.value_or(fades.steady_phase())));
        if (fading == Fading::awgn) {
            const double phase = source == 0 ? 0 : theta.value_or(2 * M_PI * random.uniform());
            std::fill_n(
                h, n, Sample(std::polar<double>(amplitude, precoding_limit_db ? 0 : phase)));
        }
        for (int first = 0, symbols = 0; fading != Fading::awgn && first < n; first += symbols) {
            symbols = length(first);
            Sample fade = steady + scattered * (fades.are_shared() ? fades.scatter(first)
                                                                   : random.gaussian());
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
        const auto spread = amplitude * static_cast<float>(std::sqrt(csi_error));
        for (int first = 0; csi_error > 0 && first < n; first += length(first)) {
            std::fill_n(h + first, length(first), h[first] + spread * fades.error(first));
        }
    }
    return 1 + extra_energy / std::max(n, 1) / static_cast<double>(snr_db.size());
}

} // namespace gr::pnc::core
