#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/fixed_blocks.cc"
#include <hwy/foreach_target.h>

#include "simd/fixed_point-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

/// With up to `Lanes` checks of a layer at a time.
template <std::ptrdiff_t Lanes>
struct BlockKernel {
    using Signed = hn::CappedTag<Byte, Lanes>;
    using Llrs = hn::Vec<Signed>;
    static constexpr std::ptrdiff_t check_lanes = hn::MaxLanes(Signed());

    /// Repeats a block's start after its end, so that a register can be read from anywhere in it.
    static HWY_INLINE void wrap(Byte* block, std::ptrdiff_t size)
    {
        if (size >= check_lanes) {
            hn::StoreU(hn::Load(Signed(), block), Signed(), block + size);
            return;
        }
        for (std::ptrdiff_t i = 0; i < check_lanes; ++i) {
            block[size + i] = block[i];
        }
    }

    static HWY_INLINE Llrs load_turned(const Byte* block, std::ptrdiff_t place, std::ptrdiff_t size)
    {
        return hn::LoadU(Signed(), block + (place < size ? place : place - size));
    }

    /// Returns where the next layer's messages begin.
    static HWY_INLINE Byte*
    update_layer(Blocks& blocks, const Blocks::Edge* edges, std::ptrdiff_t degree, Byte* messages)
    {
        const std::ptrdiff_t size = blocks.size;
        const Byte* from[Blocks::most_edges];
        Byte* to[Blocks::most_edges];
        std::ptrdiff_t turns[Blocks::most_edges];
        for (std::ptrdiff_t i = 0; i < degree; ++i) {
            std::int32_t& buffer = blocks.buffer[edges[i].column];
            from[i] = bytes(blocks.beliefs) + buffer * blocks.stride;
            to[i] = bytes(blocks.beliefs) + (buffer ^= 1) * blocks.stride;
            turns[i] = edges[i].turn;
        }
        for (std::ptrdiff_t first = 0; first < size; first += check_lanes) {
            Check<Signed> check;
            for (std::ptrdiff_t i = 0; i < degree; ++i) {
                Byte* message = messages + i * check_lanes;
                const Llrs belief = load_turned(from[i], first + turns[i], size);
                const Llrs sent = hn::SaturatedSub(belief, hn::Load(Signed(), message));
                hn::Store(sent, Signed(), message);
                check.hear(sent);
            }
            Llrs to_least;
            Llrs to_others;
            check.conclude(to_least, to_others);
            for (std::ptrdiff_t i = 0; i < degree; ++i, messages += check_lanes) {
                const Llrs sent = hn::Load(Signed(), messages);
                const Llrs answer =
                    with_sign(check.sign_of_answer(sent),
                              hn::IfThenElse(check.is_least(sent), to_least, to_others));
                hn::Store(answer, Signed(), messages);
                hn::Store(hn::SaturatedAdd(sent, answer), Signed(), to[i] + first);
            }
        }
        for (std::ptrdiff_t i = 0; i < degree; ++i) {
            wrap(to[i], size);
        }
        return messages;
    }

    static HWY_INLINE Byte* block_of(Blocks& blocks, std::ptrdiff_t column)
    {
        return bytes(blocks.beliefs) + blocks.buffer[column] * blocks.stride;
    }

    // Lanes past the end of a block repeat its first checks.
    static HWY_INLINE bool checks_hold(Blocks& blocks)
    {
        const Blocks::Edge* edges = blocks.edges.data();
        for (std::size_t layer = 0; layer < blocks.degrees.size();
             edges += blocks.degrees[layer++]) {
            const std::ptrdiff_t size = blocks.is_tested[layer] != 0 ? blocks.size : 0;
            for (std::ptrdiff_t first = 0; first < size; first += check_lanes) {
                Llrs sum = hn::Zero(Signed());
                for (std::ptrdiff_t i = 0; i < blocks.degrees[layer]; ++i) {
                    const Byte* block = block_of(blocks, edges[i].column);
                    sum = hn::Xor(sum, load_turned(block, first + edges[i].resting_turn, size));
                }
                if (!hn::AllFalse(Signed(), hn::Lt(sum, hn::Zero(Signed())))) {
                    return false;
                }
            }
        }
        return true;
    }

    static Outcome
    decode_frame(const FixedCode& code, Blocks& blocks, const float* llrs, std::uint8_t* bits)
    {
        const std::ptrdiff_t size = blocks.size;
        const auto columns = static_cast<std::ptrdiff_t>(blocks.buffer.size());
        Byte* const word = bytes(blocks.word);
        const bool can_converge = quantise(code, llrs, word);
        for (std::ptrdiff_t column = 0; column < columns; ++column) {
            const Byte* own = word + column * size;
            std::rotate_copy(
                own, own + blocks.resting_shift[column], own + size, block_of(blocks, column));
            wrap(block_of(blocks, column), size);
        }
        blocks.messages.fill(0);
        Outcome outcome;
        while (outcome.iterations < code.options.iterations &&
               !(outcome.converged && code.options.early_stop)) {
            const Blocks::Edge* edges = blocks.edges.data();
            Byte* messages = bytes(blocks.messages);
            for (const auto degree : blocks.degrees) {
                messages = update_layer(blocks, edges, degree, messages);
                edges += degree;
            }
            ++outcome.iterations;
            outcome.converged = can_converge && checks_hold(blocks);
        }
        const std::ptrdiff_t k = code.information.size();
        for (std::ptrdiff_t column = 0; column <= code.information.back() / size; ++column) {
            const Byte* block = block_of(blocks, column);
            const Byte* end = block + size;
            std::rotate_copy(block, end - blocks.resting_shift[column], end, word + column * size);
        }
        const std::int32_t* information = code.information.data();
        if (information[k - 1] == k - 1) {
            std::transform(word, word + k, bits, [](Byte belief) { return belief < 0; });
        } else {
            std::transform(
                information, information + k, bits, [word](auto i) { return word[i] < 0; });
        }
        return outcome;
    }
};

void decode_blocks_any(const FixedCode& code, Blocks& blocks, const Frames& frames)
{
    // Wrapping a block that is shorter than a register goes byte by byte.
    auto* decode_frame = &BlockKernel<byte_lanes>::decode_frame;
    if constexpr (HWY_MAX_BYTES >= Blocks::lanes) {
        if (blocks.size >= Blocks::lanes) {
            decode_frame = &BlockKernel<Blocks::lanes>::decode_frame;
        }
    }
    for (std::ptrdiff_t frame = 0; frame < frames.count; ++frame) {
        std::uint8_t* bits = frames.bits + frame * code.information.size();
        frames.outcomes[frame] = decode_frame(code, blocks, frames.llrs + frame * code.n, bits);
    }
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(decode_blocks_any);

void decode_blocks(const FixedCode& code, Blocks& blocks, const Frames& frames)
{
    HWY_DYNAMIC_DISPATCH(decode_blocks_any)(code, blocks, frames);
}

} // namespace gr::pnc::core::simd
#endif
