#pragma once

// Bursts on a grid of OFDM symbols by used carriers. Which cell holds what is the caller's choice.

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

/// Of every 64 carriers 52 are used, on both sides of an empty one at DC.
struct Numerology {
    int carriers = 64;
    int prefix = 16;

    /// Orthonormal rows of used() values, which span the responses of all delays in the prefix.
    std::vector<Sample> basis;

    int used() const { return carriers * 52 / 64; }
    int symbol_length() const { return carriers + prefix; }

    /// In carrier spacings.
    int frequency(int carrier) const { return carrier - used() / 2 + (carrier >= used() / 2); }
};

/// What one transmitter sends that the receiver knows, in order of time. Nobody else uses these
/// cells. The first `training` of them fill whole symbols, and the rest are pilots.
struct KnownCells {
    std::vector<std::int32_t> symbol;
    std::vector<std::int32_t> carrier;
    std::vector<Sample> values;
    int training = 0;
};

struct BurstLayout {
    Numerology numerology;
    int symbols = 0;
    std::vector<KnownCells> known;  ///< by transmitter
    std::vector<std::int32_t> data; ///< the flat cell of each data symbol
    std::vector<Sample> scrambler;  ///< turns each data symbol

    int length() const { return symbols * numerology.symbol_length(); }
    void validate() const;
};

/// Writes layout.length() samples of one transmitter, turned by `offset` cycles a sample. Its
/// `count` data symbols are the layout's first. Full symbols have an RMS of
/// `amplitude`.
void modulate(const BurstLayout& layout,
              int sender,
              const Sample* data,
              int count,
              float amplitude,
              double offset,
              Sample* out);

/// One transmitter in a burst.
struct Arrival {
    std::vector<Sample> gains;    ///< by data symbol, scaled as Reception::y is
    std::vector<Sample> response; ///< by used carrier, in the middle of the burst
    double snr = 0;               ///< linear, the mean over the carriers
    double offset = 0;            ///< of its carrier, in cycles per sample
    double walk = 0;              ///< rad^2 that its phase gains a sample; 0 in a short burst
};

struct Reception {
    std::vector<Sample> y; ///< the data symbols, each scaled so that its own noise has N0 = 1
    std::vector<Arrival> arrivals;
    std::vector<float> noise; ///< by used carrier, in the units of `response`
    double disturbed = 0;     ///< the share of symbols that interference hit
    double clipped = 0;       ///< the share of samples near a full scale of 1
};

/// Reads layout.length() samples that hold these transmitters, after turning them back by `offset`.
///
/// A channel is h(t, f) = (H(f) + D(t, f)) exp(j (phase(t) + drift t f)): a response within the
/// prefix, its change through fading where the pilots show one, a common phase that wanders, and
/// a slope from clocks up to 60 ppm apart. The noise is N(f) + I(t): tones, and short bursts.
Reception demodulate(const BurstLayout& layout,
                     const std::vector<int>& senders,
                     const Sample* samples,
                     double offset);

/// The same, from a grid of layout.symbols by used carriers.
Reception
equalise(const BurstLayout& layout, const std::vector<int>& senders, std::vector<Sample> grid);

} // namespace gr::pnc::core
