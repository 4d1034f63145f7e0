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
}

void Channel::apply(std::uint64_t frame,
                    const std::vector<const Sample*>& sources,
                    int n,
                    Sample* y,
                    const std::vector<Sample*>& gains) const
{
    Random random(seed, frame);
    std::generate_n(y, n, [&] { return random.gaussian(); });
    for (std::size_t source = 0; source < snr_db.size(); ++source) {
        const auto amplitude = static_cast<float>(std::pow(10, snr_db[source] / 20));
        Sample* h = gains[source];
        if (fading == Fading::fast) {
            std::generate_n(h, n, [&] { return amplitude * random.gaussian(); });
        } else if (fading == Fading::block) {
            std::fill_n(h, n, amplitude * random.gaussian());
        } else {
            const double phase = source == 0 ? 0 : theta.value_or(2 * M_PI * random.uniform());
            std::fill_n(h, n, Sample(std::polar<double>(amplitude, phase)));
        }
        for (int i = 0; i < n; ++i) {
            y[i] += h[i] * sources[source][i];
        }
    }
}

} // namespace gr::pnc::core
