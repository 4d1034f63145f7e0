#pragma once

// Hierarchical-modulation PNC (Zhang, Zheng and Cai, 2017). A's label is [S_ar, S_ab], B's is S_ba,
// and the relay's is [S_n, S_ra], where S_n is a map of S_ab and S_ba. A flow has one word of k
// bits a frame for each of its bits in a label; words lie one after another.

#include <gnuradio/pnc/core/broadcast.h>
#include <gnuradio/pnc/core/relay_decoder.h>

namespace gr::pnc::core {

struct HpncFormat {
    Points points_a;
    Points points_b;
    Points points_relay;
    int bits_ab = 1;
    int bits_n = 1;

    /// For each map, S_n by S_ab * size(points_b) + S_ba.
    std::vector<std::vector<std::uint8_t>> tables;

    /// Map i serves the i-th of equal sectors of theta. Otherwise the union bound chooses.
    bool by_sector = false;

    int k = 0;
    CodePtr code; ///< empty for the uncoded scheme; with one, the tables must be linear
    DecoderOptions options;

    void validate() const;

    int bits_ba() const { return label_bits(points_b); }
    int bits_ar() const { return label_bits(points_a) - bits_ab; }
    int bits_ra() const { return label_bits(points_relay) - bits_ba(); }
    int n() const { return code ? code->n() : k; }

    /// Each broadcast slot carries as many bits of S_n as B's link does, and bits_ra() more.
    int slots() const { return (bits_n + bits_ba() - 1) / bits_ba(); }
    MapHeader header() const;
    int length() const { return header().length() + slots() * n(); }

    /// The uncoded relay's map, as an index, for these gains and N0 = 1.
    int choose_map(Sample h_a, Sample h_b) const;
};

class HpncRelay
{
public:
    explicit HpncRelay(HpncFormat format);

    const HpncFormat& format() const { return format_; }

    /// From n() symbols to the words of S_ar and then of S_n. Returns the map's index.
    int receive(const Observation& observation, std::uint8_t* words);

    /// From the words of S_n, and slots() * bits_ra() words for A, to length() symbols.
    void
    modulate(int map, const std::uint8_t* network, const std::uint8_t* to_a, Sample* out) const;

private:
    HpncFormat format_;
    std::unique_ptr<RelayDecoder> decoder_;
};

/// An end's demapper. B has no use for the words of S_ra, and passes null for them.
class HpncEnd
{
public:
    HpncEnd(HpncFormat format, End end);

    const HpncFormat& format() const { return format_; }
    int own_words() const { return end_ == End::a ? format_.bits_ab : format_.bits_ba(); }
    int other_words() const { return end_ == End::a ? format_.bits_ba() : format_.bits_ab; }
    int relay_words() const { return end_ == End::a ? format_.slots() * format_.bits_ra() : 0; }

    /// The other end's symbol whose S_n differs from this one in the fewest bits.
    int invert(int map, int own, int network) const;

    /// Reads y and h_a of length() symbols. Uncoded, the nearest point decides.
    void decide(const Observation& seen,
                const std::uint8_t* own,
                std::uint8_t* other,
                std::uint8_t* from_relay);

    /// Exact LLRs of the same bits, for the uncoded scheme.
    void
    weigh(const Observation& seen, const std::uint8_t* own, float* other, float* from_relay) const;

private:
    int network_symbol(int map, int own, int other) const;
    int read_map(const Observation& seen) const;

    HpncFormat format_;
    End end_;
    std::unique_ptr<RelayDecoder> decoder_;
};

/// One case of `detection_probabilities`: points a + ratio * b, in noise that carries a sample
/// further than r with probability exp(-snr r^2), or if `fades`, (1 + snr r^2 / 2)^-2.
struct DetectionCase {
    std::complex<double> ratio;
    double snr;
    double weight;
};

/// The weighted sum over cases of P(nearest point is j | i was sent), row by row. Along each of
/// `rays` directions the integral is exact; the directions turn from case to case.
std::vector<double> detection_probabilities(const Points& points_a,
                                            const Points& points_b,
                                            const std::vector<DetectionCase>& cases,
                                            int rays,
                                            bool fades);

} // namespace gr::pnc::core
