#pragma once

// Two ways to find the users' words in their sum. Both write each user's index, or `erased`, and
// the sum at unit gains that they decided on. A hard decision slices every symbol by itself, so
// its sum may be no sum of codewords.

#include <gnuradio/pnc/core/udc_format.h>

namespace gr::pnc::core {

/// Tries every tuple of codewords, at any gains.
class TupleSearch
{
public:
    explicit TupleSearch(const UdcFormat& format);

    /// `first` is the codeword's first symbol in the frame.
    void detect(const Sample* y,
                const std::vector<Gain>& gains,
                int first,
                std::uint8_t* indices,
                Sample* sum);

private:
    using Point = std::complex<double>;

    void superpose(const std::vector<Sample>& gains, std::vector<Point>& table) const;
    void follow_gains(const std::vector<Gain>& gains, int first);

    const UdcFormat& format_;
    const int width_;
    const int tuples_;
    std::vector<Sample> gains_; ///< by position, then user
    std::vector<Point> table_;  ///< the noiseless words at those gains, by position, then tuple
    std::vector<Point> sums_;   ///< the same at unit gains
    std::vector<double> distances_;
    std::vector<int> nearest_;
};

/// Undoes the recursive construction in about n log n steps, where all users have one gain.
///
/// A soft decision is the hard one where that is valid, and is then the nearest word. Otherwise it
/// tries the next level of the least reliable chips (Chase, 1972), which may miss the nearest.
class RecursiveDetector
{
public:
    explicit RecursiveDetector(const UdcFormat& format);

    /// `z` is y over the gain.
    void detect(const Sample* z, std::uint8_t* indices, Sample* sum);

private:
    bool slice(const Sample* z);
    bool solve(const std::vector<int>& levels, std::uint8_t* indices);
    void chase(std::uint8_t* indices);

    const UdcFormat& format_;
    const int bits_;
    std::vector<Sample> axes_; ///< how each bit of a label moves the point
    std::vector<int> idle_;    ///< each chip's level when all users send word 0
    std::vector<int> lowest_;
    std::vector<int> highest_;
    std::vector<float> estimates_;
    std::vector<int> levels_; ///< how many users send a 1 on each chip
    std::vector<int> work_;
    std::vector<std::uint8_t> rows_;
};

} // namespace gr::pnc::core
