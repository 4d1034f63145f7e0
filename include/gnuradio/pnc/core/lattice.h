#pragma once

#include <gnuradio/pnc/core/binary_decoder.h>

namespace gr::pnc::core {

/// Construction A on a square constellation. Each axis of a symbol carries an integer c + 2 z below
/// `levels`, where the c of an axis are a codeword and z is uncoded. So the sum of two frames,
/// modulo `levels`, is a frame again.
///
/// A frame's bits are the two codewords' messages, and then those of the z. Its integers are the n
/// of the real axis, and then the n of the imaginary one.
class Lattice
{
public:
    static constexpr int max_levels = 32;

    Lattice(CodePtr code, int levels);

    const CodePtr& code() const { return code_; }
    int levels() const { return levels_; }
    int n() const { return code_->n(); }
    int integers() const { return 2 * n(); }
    int coded_bits() const { return 2 * code_->k(); }
    int bits() const { return coded_bits() + integers() / group_digits_ * group_bits_; }

    /// Between neighbours, for a mean energy of 1.
    double spacing() const;

    void encode(const std::uint8_t* bits, std::uint8_t* integers) const;
    void modulate(const std::uint8_t* integers, Sample* symbols) const;

    /// The other end's bits, from the sums, the XOR of the messages, and the own bits.
    void subtract(const std::uint8_t* sums,
                  const std::uint8_t* messages,
                  const std::uint8_t* own,
                  std::uint8_t* other) const;

private:
    CodePtr code_;
    int levels_;
    /// So many z together are one number of so many bits.
    int group_digits_ = 1;
    int group_bits_ = 0;
};

/// Decodes one sender's frame, or the sum of two that arrive with nearly the same gain. It counts
/// the difference of their gains as noise. Not for two threads at once.
class LatticeDecoder
{
public:
    LatticeDecoder(Lattice lattice, int senders, DecoderOptions options);

    const Lattice& lattice() const { return lattice_; }

    /// Of each integer's lowest bit. They are 0 where the input is not finite. With one sender,
    /// both gains are its own.
    const std::vector<float>& llrs(const Observation& observation);

    /// Gives the integers modulo the levels, and the messages of their two codewords.
    Outcome decode(const Observation& observation, std::uint8_t* integers, std::uint8_t* messages);

private:
    float parity_llr(double position, double variance) const;
    int likeliest(double position, double variance, int parity) const;

    Lattice lattice_;
    int senders_;
    int highest_; ///< of the integers that can arrive
    BinaryDecoder decoder_;
    std::vector<double> log_priors_;
    std::vector<double> positions_;
    std::vector<double> variances_;
    std::vector<float> llrs_;
};

} // namespace gr::pnc::core
