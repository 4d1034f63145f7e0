#include "simd/fixed_point.h"

#include <gnuradio/pnc/core/binary_decoder.h>
#include <gnuradio/pnc/core/ldpc_code.h>

namespace gr::pnc::core {
namespace {

using simd::byte_lanes;

AlignedFloats room_for(std::size_t bytes) { return AlignedFloats(bytes / sizeof(float) + 1); }
int in_registers(int count, int lanes) { return (count + lanes - 1) / lanes * lanes; }

/// A parity bit that only one check has can always be set to satisfy it, so stopping leaves such
/// checks out. That saves the sweeps in which only these bits would change.
class Testing
{
public:
    explicit Testing(const LdpcCode& code) : weights_(code.columns())
    {
        for (const auto& check : code.checks()) {
            std::for_each(check.begin(), check.end(), [this](auto column) { ++weights_[column]; });
        }
        for (const auto column : code.information()) {
            weights_[column] = 2;
        }
        const auto& checks = code.checks();
        tests_all_ = std::none_of(checks.begin(), checks.end(), [this](auto& check) {
            return !check.empty() && is_tested(check);
        });
    }

    bool is_tested(const std::vector<std::int32_t>& check) const
    {
        return tests_all_ || std::none_of(check.begin(), check.end(), [this](auto i) {
                   return weights_[i] == 1;
               });
    }

private:
    std::vector<int> weights_;
    bool tests_all_ = false;
};

simd::Batch batch_of(const LdpcCode& code, int columns)
{
    auto checks = code.checks();
    std::stable_sort(
        checks.begin(), checks.end(), [](auto& x, auto& y) { return x.size() < y.size(); });
    const Testing testing(code);
    simd::Batch batch;
    std::size_t registers = 0;
    for (const auto& check : checks) {
        const auto degree = static_cast<std::int32_t>(check.size());
        const bool is_tested = testing.is_tested(check);
        if (batch.groups.empty() || batch.groups.back().degree != degree ||
            batch.groups.back().is_tested != is_tested) {
            batch.groups.push_back({degree, 0, is_tested});
        }
        ++batch.groups.back().checks;
        registers += simd::packed_width(degree);
        batch.nodes.insert(batch.nodes.end(), check.begin(), check.end());
    }
    batch.nodes.resize(batch.nodes.size() + simd::look_ahead);
    batch.beliefs = room_for(columns * byte_lanes);
    batch.messages = room_for(registers * byte_lanes);
    batch.staged = room_for(2 * simd::staged_frames * columns);
    batch.scratch = room_for(checks.back().size() * byte_lanes);
    batch.signs.resize(columns + code.k());
    return batch;
}

/// Empty unless every block holds at most one circulant.
std::optional<simd::Blocks> blocks_of(const LdpcCode& code, int columns)
{
    if (!code.circulants()) {
        return std::nullopt;
    }
    const Circulants& circulants = *code.circulants();
    const int size = circulants.size;
    const auto layers = circulants.layers();
    simd::Blocks blocks;
    blocks.size = size;
    const int padded_size = in_registers(size, simd::Blocks::lanes);
    blocks.stride = padded_size + simd::Blocks::lanes;
    blocks.resting_shift.resize(circulants.columns);
    for (const auto& layer : layers) {
        const auto share_a_block = [](auto x, auto y) { return x.column == y.column; };
        if (layer.size() > simd::Blocks::most_edges ||
            std::adjacent_find(layer.begin(), layer.end(), share_a_block) != layer.end()) {
            return std::nullopt;
        }
        for (const auto& [column, shift] : layer) {
            blocks.resting_shift[column] = shift;
        }
    }
    const Testing testing(code);
    auto current = blocks.resting_shift;
    for (const auto& layer : layers) {
        std::vector<std::int32_t> first_check;
        for (const auto& [column, shift] : layer) {
            const int resting_turn = (shift + size - blocks.resting_shift[column]) % size;
            blocks.edges.push_back({column, (shift + size - current[column]) % size, resting_turn});
            current[column] = shift;
            first_check.push_back(column * size + shift);
        }
        blocks.degrees.push_back(static_cast<std::int32_t>(layer.size()));
        blocks.is_tested.push_back(testing.is_tested(first_check) ? 1 : 0);
    }
    for (int column = 0; column < circulants.columns; ++column) {
        blocks.buffer.push_back(2 * column);
    }
    blocks.beliefs = room_for(2 * circulants.columns * blocks.stride);
    blocks.messages = room_for(blocks.edges.size() * padded_size);
    blocks.word = room_for(columns);
    return blocks;
}

} // namespace

class FixedPointDecoder
{
public:
    FixedPointDecoder(const LdpcCode& code, DecoderOptions options)
        : ldpc_(code),
          code_{
              code.n(), in_registers(code.columns(), byte_lanes), {}, code.information(), options},
          blocks_(blocks_of(code, code_.columns))
    {
        for (const auto column : code.transmitted()) {
            if (code_.runs.empty() ||
                code_.runs.back().column + code_.runs.back().count != column) {
                code_.runs.push_back({column, 0});
            }
            ++code_.runs.back().count;
        }
    }

    void decode(const simd::Frames& frames)
    {
        // Small blocks leave lanes idle that many frames would fill.
        if (blocks_ && (blocks_->size >= 2 * byte_lanes || frames.count < 2 * byte_lanes)) {
            return simd::decode_blocks(code_, *blocks_, frames);
        }
        if (!batch_) {
            batch_ = batch_of(ldpc_, code_.columns);
        }
        simd::decode_batch(code_, *batch_, frames);
    }

private:
    const LdpcCode& ldpc_;
    simd::FixedCode code_;
    std::optional<simd::Blocks> blocks_;
    std::optional<simd::Batch> batch_;
};

BinaryDecoder::BinaryDecoder(CodePtr code, DecoderOptions options) : code_(std::move(code))
{
    require(code_ != nullptr, "a decoder needs a code");
    if (options.arithmetic == Arithmetic::floating) {
        decoder_ = code_->decoder(2, options);
        return;
    }
    const auto* ldpc = dynamic_cast<const LdpcCode*>(code_.get());
    require(ldpc != nullptr, "the fast arithmetic is for LDPC codes, and not for RA codes");
    require(options.schedule == Schedule::sweep, "the fast arithmetic has only the schedule sweep");
    SumProduct::check_iterations(options.iterations);
    fast_ = std::make_shared<FixedPointDecoder>(*ldpc, options);
}

Outcome BinaryDecoder::decode(const float* llrs, std::uint8_t* bits)
{
    Outcome outcome;
    decode(llrs, 1, bits, &outcome);
    return outcome;
}

void BinaryDecoder::decode(const float* llrs,
                           std::ptrdiff_t frames,
                           std::uint8_t* bits,
                           Outcome* outcomes)
{
    if (fast_) {
        return fast_->decode({llrs, frames, bits, outcomes});
    }
    for (std::ptrdiff_t frame = 0; frame < frames; ++frame) {
        decoder_->load({1}, llrs + frame * code_->n());
        outcomes[frame] = decoder_->decode({{1}});
        decoder_->bits(1, bits + frame * code_->k());
    }
}

} // namespace gr::pnc::core
