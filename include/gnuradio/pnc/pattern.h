#pragma once

#include <gnuradio/pnc/core/pattern.h>
#include <gnuradio/pnc/error_counter.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::pnc {

/// A sender's test pattern, frame after frame. Every start begins at frame 0.
class pattern_source : public gr::sync_block
{
public:
    pattern_source(int frame_bits, core::Sender sender, std::uint64_t seed);

    bool start() override;
    int work(int noutput_items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override;

private:
    const core::Sender sender_;
    const std::uint64_t seed_;
    std::vector<std::uint8_t> frame_;
    std::uint32_t next_frame_ = 0;
    std::size_t sent_ = 0; ///< of this frame's bits
};

/// Counts the errors in frames of a test pattern, by the number in each frame's tag. A frame that
/// lacks the tag, and a number that is passed over, count as missed and give no output.
class pattern_counter : public error_counter
{
public:
    /// For one sender's bits.
    pattern_counter(int frame_bits, core::Sender sender, std::uint64_t seed, int window);

    /// For a relay's network-coded bits, of ends with so many words a frame.
    pattern_counter(int frame_bits, int words_a, int words_b, std::uint64_t seed, int window);

    bool start() override;

private:
    void process(frame& frame, int worker) override;
    bool expect(const frame& frame);
    bool expect_network_coded(const frame& frame);
    void count_gap(std::uint32_t number);

    const core::Sender sender_; ///< whose numbers show the gaps
    const std::uint64_t seed_;
    const int words_a_ = 0;
    const int words_b_ = 0;
    const std::vector<core::LinearMap> maps_;
    std::vector<std::uint8_t> words_;
    std::vector<std::uint8_t> expected_;
    std::optional<std::uint32_t> last_number_;
    std::int64_t missed_since_last_ = 0;
};

} // namespace gr::pnc
