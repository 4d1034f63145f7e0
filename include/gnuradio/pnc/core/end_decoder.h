#pragma once

#include <gnuradio/pnc/core/broadcast.h>

namespace gr::pnc::core {

/// What an end does with the broadcast. Words have k bits and lie one after another.
class EndDecoder
{
public:
    EndDecoder(BroadcastFormat format, End end, DecoderOptions options);

    const BroadcastFormat& format() const { return format_; }
    int own_words() const { return end_ == End::a ? format_.bits_a() : format_.bits_b(); }
    int other_words() const { return format_.bits_a() + format_.bits_b() - own_words(); }

    /// Inverts the map on decoded network-coded bits, as the paper does.
    void recover(int map_number,
                 const std::uint8_t* network_bits,
                 const std::uint8_t* own,
                 std::uint8_t* other) const;

    /// Decodes the other end's words from streams() * n LLRs. Where single streams do not
    /// decode, the own words serve as side information: streams that then repeat each other add
    /// their energy.
    Outcome decode(int map_number, const float* llrs, const std::uint8_t* own, std::uint8_t* other);

private:
    /// The fewest streams, and the own words, whose XOR is one of the other end's words.
    struct Combination {
        Mask streams;
        Mask own_words;
    };

    End other_end() const { return end_ == End::a ? End::b : End::a; }
    Combination isolate(const LinearMap& map, int word) const;
    Mask part(Mask joint, End end) const;
    void add(Mask mask, int words, const std::uint8_t* bits, std::uint8_t* sum) const;
    Outcome decode_jointly(const LinearMap& map,
                           const float* llrs,
                           const std::uint8_t* own,
                           std::uint8_t* other);

    BroadcastFormat format_;
    End end_;
    BinaryDecoder plain_;
    std::unique_ptr<SumProduct> joint_; ///< only where there are more streams than unknown words
    std::vector<float> cleaned_;
    std::vector<std::uint8_t> codeword_;
    std::vector<std::uint8_t> words_;
};

} // namespace gr::pnc::core
