#pragma once

#include <cstdint>

namespace gr::pnc::core {

/// Writes bits as digits of another base, in groups: 19 bits become 12 trits. A group has the
/// number of digits, up to 12, that wastes least; a frame's last group may be shorter. The highest
/// bit and digit come first.
class DigitPacking
{
public:
    DigitPacking(int base, int digits);

    /// How many the frame's digits carry.
    int bits() const { return digits_ / group_ * bits_in(group_) + bits_in(digits_ % group_); }

    void pack(const std::uint8_t* bits, std::uint8_t* digits) const;

    /// A digit outside the base, such as an erasure, reads as 0.
    void unpack(const std::uint8_t* digits, std::uint8_t* bits) const;

private:
    int bits_in(int digits) const;

    int base_;
    int digits_;
    int group_ = 1;
};

} // namespace gr::pnc::core
