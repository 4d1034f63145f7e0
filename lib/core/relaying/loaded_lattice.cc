#include <gnuradio/pnc/core/loaded_lattice.h>

#include <algorithm>
#include <array>

namespace gr::pnc::core {
namespace {

constexpr float largest_llr = 40;
constexpr int most_levels = 1 << LoadedLattice::max_bits;

/// Five bits that look random. Frames on the air depend on them.
int dither(int sender, int integer)
{
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15U;
    std::uint64_t mixed = (2 * static_cast<std::uint64_t>(integer) + sender + 1) * golden;
    mixed ^= mixed >> 32U;
    return static_cast<int>(mixed * golden >> 59U);
}

/// Of the numbers of ways in which a sum can come about.
const std::array<float, most_levels + 1> logarithms = [] {
    std::array<float, most_levels + 1> table{};
    for (int ways = 1; ways <= most_levels; ++ways) {
        table[ways] = std::log(static_cast<float>(ways));
    }
    return table;
}();

/// Of a sum's parity, from the two sums around the position. The others are too far to count.
float parity_llr(float position, float precision, int levels)
{
    const int highest = 2 * levels - 2;
    const auto lower = static_cast<int>(std::clamp<float>(position, 0, highest - 1));
    const float prior = logarithms[1 + std::min(lower, highest - lower)] -
                        logarithms[1 + std::min(lower + 1, highest - lower - 1)];
    const float for_lower = (0.5F - (position - lower)) * precision + prior;
    return std::clamp(lower % 2 == 0 ? for_lower : -for_lower, -largest_llr, largest_llr);
}

/// Both go through bytes from their highest bit on, a few bits at a time.
class BitReader
{
public:
    explicit BitReader(const std::uint8_t* bytes) : next_(bytes) {}

    int take(int count)
    {
        if (held_ < count) {
            bits_ = bits_ << 8U | *next_++;
            held_ += 8;
        }
        held_ -= count;
        return static_cast<int>(bits_ >> held_ & ((1U << count) - 1));
    }

private:
    const std::uint8_t* next_;
    unsigned bits_ = 0;
    int held_ = 0;
};

class BitWriter
{
public:
    explicit BitWriter(std::uint8_t* bytes) : next_(bytes) {}

    /// The lowest bits of the value, which may be negative.
    void put(int value, int count)
    {
        bits_ = bits_ << count | (static_cast<unsigned>(value) & ((1U << count) - 1));
        held_ += count;
        if (held_ >= 8) {
            held_ -= 8;
            *next_++ = bits_ >> held_;
        }
    }

private:
    std::uint8_t* next_;
    unsigned bits_ = 0;
    int held_ = 0;
};

} // namespace

LoadedLattice::LoadedLattice(const std::uint8_t* bits, int symbols, int integers, int body_bytes)
    : symbols_(symbols), integers_(integers), body_bytes_(body_bytes)
{
    require(symbols >= 0 && integers >= 0 && integers % 2 == 0 && body_bytes >= 1 &&
                body_bytes <= 1 << 16,
            "a loaded lattice needs an even number of integers, and bodies of up to 64 KiB");
    for (int place = 0; place < symbols && 2 * static_cast<int>(places_.size()) < integers;
         ++place) {
        require(bits[place] <= max_bits, "an axis has at most 5 bits");
        if (bits[place] > 0) {
            places_.push_back(place);
            bits_.push_back(bits[place]);
        }
    }
    // No z reaches into the next body, so that each body can be recovered alone.
    widths_.resize(2 * places_.size());
    int missing = 8 * body_bytes;
    for (int integer = 0; integer < sent(); ++integer) {
        widths_[integer] = std::min(bits_[integer / 2] - 1, missing);
        missing -= widths_[integer];
        if (missing == 0) {
            bounds_.push_back(integer + 1);
            missing = 8 * body_bytes;
        }
    }
    std::fill(widths_.begin() + bounds_.back(), widths_.end(), 0);
}

void LoadedLattice::modulate(int sender,
                             const std::uint8_t* coded,
                             const std::uint8_t* bodies,
                             Sample* out) const
{
    std::fill_n(out, symbols_, 0);
    BitReader upper(bodies);
    const auto amplitude = [&](int integer) {
        const int plain = (coded[integer] & 1) + 2 * upper.take(widths_[integer]);
        const int highest = levels(integer) - 1;
        return ((plain + dither(sender, integer)) & highest) - 0.5F * highest;
    };
    for (int integer = 0; integer < sent(); integer += 2) {
        const float real = amplitude(integer);
        out[places_[integer / 2]] = {real, amplitude(integer + 1)};
    }
}

void LoadedLattice::locate(
    const Sample* y, const Sample* h_a, const Sample* h_b, float* positions, float* llrs) const
{
    std::fill(positions + sent(), positions + integers_, 0);
    std::fill(llrs + sent(), llrs + integers_, 0);
    for (int first = 0; first < sent(); first += 2) {
        const int place = places_[first / 2];
        const int count = levels(first);
        const Sample gain = 0.5F * (h_a[place] + h_b[place]);
        const float power = std::norm(gain);
        const float noise = 1 + std::norm(h_a[place] - h_b[place]) * (count * count - 1) / 12;
        const Sample point = y[place] * std::conj(gain) / power;
        const float precision = 2 * power / noise;
        const bool is_usable = std::isfinite(std::norm(point) * precision);
        for (const int integer : {first, first + 1}) {
            const float offset = integer == first ? point.real() : point.imag();
            positions[integer] = count - 1 + (is_usable ? offset : 0);
            const float llr = is_usable ? parity_llr(positions[integer], precision, count) : 0;
            const bool is_flipped = (dither(0, integer) + dither(1, integer)) % 2 != 0;
            llrs[integer] = is_flipped ? -llr : llr;
        }
    }
}

void LoadedLattice::slice(const float* positions,
                          const std::uint8_t* coded,
                          std::uint8_t* bodies,
                          float* residuals) const
{
    std::fill(residuals + sent(), residuals + integers_, 0);
    BitWriter upper(bodies);
    for (int integer = 0; integer < sent(); ++integer) {
        const int dithers = dither(0, integer) + dither(1, integer);
        const int parity = (coded[integer] + dithers) & 1;
        const float position = std::isfinite(positions[integer]) ? positions[integer] : 0;
        const float pairs = (position - parity) / 2 + 0.5F;
        const int most_pairs = levels(integer) - 1 - parity;
        const int sum = parity + 2 * static_cast<int>(std::clamp<float>(pairs, 0, most_pairs));
        residuals[integer] = position - sum;
        upper.put((sum + 2 * most_levels - dithers) / 2, widths_[integer]);
    }
}

void LoadedLattice::subtract(int body,
                             const std::uint8_t* sums,
                             const std::uint8_t* own,
                             const std::uint8_t* carries,
                             std::uint8_t* other) const
{
    require(body >= 0 && body < bodies(), "the burst has no such body");
    BitReader of_sums(sums);
    BitReader of_own(own);
    BitWriter of_other(other);
    for (int integer = bounds_[body]; integer < bounds_[body + 1]; ++integer) {
        const int width = widths_[integer];
        of_other.put(of_sums.take(width) - of_own.take(width) - carries[integer], width);
    }
}

} // namespace gr::pnc::core
