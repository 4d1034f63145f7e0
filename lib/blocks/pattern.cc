#include "ports.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/pnc/core/network_map.h>
#include <gnuradio/pnc/pattern.h>

#include <algorithm>
#include <array>

namespace gr::pnc {
namespace {

std::optional<std::uint32_t> tagged_number(const frame& frame, core::Sender sender)
{
    constexpr std::array keys{tags::frame_a, tags::frame_b, tags::frame_relay};
    const auto value = frame.find_tag(keys.at(static_cast<std::size_t>(sender)));
    if (!pmt::is_integer(value)) {
        return std::nullopt;
    }
    return static_cast<std::uint32_t>(pmt::to_long(value));
}

} // namespace

pattern_source::pattern_source(int frame_bits, core::Sender sender, std::uint64_t seed)
    : gr::sync_block(
          "pnc_pattern_source", io_signature::make(0, 0, 0), io_signature::make(1, 1, 1)),
      sender_(sender),
      seed_(seed),
      frame_(port_size::checked(frame_bits))
{
}

bool pattern_source::start()
{
    next_frame_ = 0;
    sent_ = frame_.size();
    return true;
}

int pattern_source::work(int noutput_items,
                         gr_vector_const_void_star& /*inputs*/,
                         gr_vector_void_star& outputs)
{
    auto* out = static_cast<std::uint8_t*>(outputs[0]);
    for (std::size_t space = noutput_items; space > 0;) {
        if (sent_ == frame_.size()) {
            const int count = static_cast<int>(frame_.size());
            core::test_pattern(seed_, sender_, next_frame_++, count, frame_.data());
            sent_ = 0;
        }
        const std::size_t count = std::min(space, frame_.size() - sent_);
        out = std::copy_n(&frame_[sent_], count, out);
        sent_ += count;
        space -= count;
    }
    return noutput_items;
}

pattern_counter::pattern_counter(int frame_bits,
                                 core::Sender sender,
                                 std::uint64_t seed,
                                 int window)
    : error_counter("pnc_pattern_counter", 1, frame_bits, window),
      sender_(sender),
      seed_(seed),
      expected_(frame_bits)
{
}

pattern_counter::pattern_counter(
    int frame_bits, int words_a, int words_b, std::uint64_t seed, int window)
    : error_counter("pnc_pattern_counter", 1, frame_bits, window),
      sender_(core::Sender::a),
      seed_(seed),
      words_a_(words_a),
      words_b_(words_b),
      maps_(core::linear_maps(words_a, words_b)),
      expected_(frame_bits)
{
    const int streams = std::max(words_a, words_b);
    core::require(frame_bits % streams == 0,
                  "frame_length must hold " + std::to_string(streams) + " whole words");
    words_.resize(frame_bits / streams * (words_a + words_b));
}

bool pattern_counter::start()
{
    last_number_.reset();
    return error_counter::start();
}

void pattern_counter::process(frame& frame, int /*worker*/)
{
    if (maps_.empty() ? expect(frame) : expect_network_coded(frame)) {
        compare(frame, expected_.data());
        return;
    }
    ++missed_since_last_;
    add_missed(1);
    frame.discard();
}

bool pattern_counter::expect(const frame& frame)
{
    const auto number = tagged_number(frame, sender_);
    if (!number) {
        return false;
    }
    count_gap(*number);
    const int count = static_cast<int>(expected_.size());
    core::test_pattern(seed_, sender_, *number, count, expected_.data());
    return true;
}

bool pattern_counter::expect_network_coded(const frame& frame)
{
    const auto number_a = tagged_number(frame, core::Sender::a);
    const auto number_b = tagged_number(frame, core::Sender::b);
    if (!number_a || !number_b) {
        return false;
    }
    count_gap(*number_a);
    const auto tagged = frame.find_tag(tags::map);
    const long map = pmt::is_integer(tagged) ? pmt::to_long(tagged) : 0;
    core::require(map >= 1 && map <= static_cast<long>(maps_.size()),
                  "a frame came without its pnc_map tag; the input must come from a Relay Decoder "
                  "with the same modulations");

    const int words = words_a_ + words_b_;
    const int k = static_cast<int>(words_.size()) / words;
    core::test_pattern(seed_, core::Sender::a, *number_a, words_a_ * k, words_.data());
    core::test_pattern(seed_, core::Sender::b, *number_b, words_b_ * k, &words_[words_a_ * k]);
    std::fill(expected_.begin(), expected_.end(), 0);
    auto* stream = expected_.data();
    for (const auto mask : maps_[map - 1]) {
        for (int word = 0; word < words; ++word) {
            if ((mask >> (words - 1 - word) & 1) != 0) {
                std::transform(stream, stream + k, &words_[word * k], stream, std::bit_xor<>());
            }
        }
        stream += k;
    }
    return true;
}

// Frames without a tag have been counted already. A sender that restarts goes back, and skips none.
void pattern_counter::count_gap(std::uint32_t number)
{
    if (last_number_) {
        const std::int64_t skipped = std::int64_t{number} - *last_number_ - 1;
        add_missed(std::max<std::int64_t>(0, skipped - missed_since_last_));
    }
    last_number_ = number;
    missed_since_last_ = 0;
}

} // namespace gr::pnc
