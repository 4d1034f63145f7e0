#include <gnuradio/pnc/core/digits.h>
#include <gnuradio/pnc/core/types.h>

#include <algorithm>

namespace gr::pnc::core {

DigitPacking::DigitPacking(int base, int digits) : base_(base), digits_(digits)
{
    require(base >= 2 && base <= 255 && digits >= 1, "a base must be from 2 to 255");
    for (int group = 2; group <= 12 && std::pow(base, group) < 0x1p63; ++group) {
        if (bits_in(group) * group_ > bits_in(group_) * group) {
            group_ = group;
        }
    }
}

int DigitPacking::bits_in(int digits) const
{
    std::uint64_t values = 1;
    for (int digit = 0; digit < digits; ++digit) {
        values *= base_;
    }
    return 63 - __builtin_clzll(values);
}

void DigitPacking::pack(const std::uint8_t* bits, std::uint8_t* digits) const
{
    for (int first = 0; first < digits_; first += group_) {
        const int size = std::min(group_, digits_ - first);
        std::uint64_t value = 0;
        for (int bit = bits_in(size); bit > 0; --bit) {
            value = value << 1 | (*bits++ & 1);
        }
        for (int digit = size - 1; digit >= 0; --digit, value /= base_) {
            digits[first + digit] = value % base_;
        }
    }
}

void DigitPacking::unpack(const std::uint8_t* digits, std::uint8_t* bits) const
{
    for (int first = 0; first < digits_; first += group_) {
        const int size = std::min(group_, digits_ - first);
        std::uint64_t value = 0;
        for (int digit = first; digit < first + size; ++digit) {
            value = value * base_ + (digits[digit] < base_ ? digits[digit] : 0);
        }
        for (int bit = bits_in(size) - 1; bit >= 0; --bit) {
            *bits++ = value >> bit & 1;
        }
    }
}

} // namespace gr::pnc::core
