#pragma once

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

/// Construction A over a burst whose symbols have different numbers of levels, each a power of two.
/// An axis carries the integer c + 2 z, plus a known dither, modulo its levels. The c are coded
/// bits and the z are the bits of whole `bodies`. Neighbouring points are 1 apart.
///
/// The dither keeps a burst of zeros from putting every symbol into a corner.
class LoadedLattice
{
public:
    static constexpr int max_bits = 5;

    /// `bits` are those of an axis, for each symbol; one with 0 stays silent. The first `integers`
    /// axes are used. If there are fewer, the last coded bits are not sent.
    LoadedLattice(const std::uint8_t* bits, int symbols, int integers, int body_bytes);

    int symbols() const { return symbols_; }
    int integers() const { return integers_; }
    int body_bytes() const { return body_bytes_; }
    int bodies() const { return static_cast<int>(bounds_.size()) - 1; }

    /// The first integer of each body, and the one after the last.
    const std::vector<int>& bounds() const { return bounds_; }

    /// `sender` is 0 or 1, and `bodies` holds all of them.
    void
    modulate(int sender, const std::uint8_t* coded, const std::uint8_t* bodies, Sample* out) const;

    /// Where each sum seems to lie, and the LLR of the XOR of its two coded bits. It divides by the
    /// mean of the gains, and counts their difference as noise beside N0 = 1.
    void locate(
        const Sample* y, const Sample* h_a, const Sample* h_b, float* positions, float* llrs) const;

    /// Takes the nearest sums with these XORs. `bodies` gets their upper bits, and `residuals` how
    /// far each position lies from its sum.
    void slice(const float* positions,
               const std::uint8_t* coded,
               std::uint8_t* bodies,
               float* residuals) const;

    /// The other end's body, from that of the sums and the own. `carries` has an entry for each
    /// integer, which is 1 where both ends' coded bits were.
    void subtract(int body,
                  const std::uint8_t* sums,
                  const std::uint8_t* own,
                  const std::uint8_t* carries,
                  std::uint8_t* other) const;

private:
    int sent() const { return static_cast<int>(widths_.size()); }
    int levels(int integer) const { return 1 << bits_[integer / 2]; }

    int symbols_;
    int integers_;
    int body_bytes_;
    std::vector<int> places_;          ///< of the symbols that are not silent
    std::vector<std::uint8_t> bits_;   ///< of those symbols
    std::vector<std::uint8_t> widths_; ///< by integer: the bits of its z that a body uses
    std::vector<int> bounds_{0};
};

} // namespace gr::pnc::core
