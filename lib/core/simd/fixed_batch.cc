#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/fixed_batch.cc"
#include <hwy/foreach_target.h>

#include "simd/fixed_point-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

using Signed = hn::CappedTag<Byte, byte_lanes>;
using Llrs = hn::Vec<Signed>;
constexpr std::ptrdiff_t frame_lanes = hn::MaxLanes(Signed());

/// Takes the highest bit of each lane off `flags`, as a sign.
HWY_INLINE Llrs pop(Llrs& flags)
{
    const Llrs before = flags;
    flags = hn::Add(flags, flags);
    return before;
}

HWY_INLINE Llrs push(Llrs flags, hn::Mask<Signed> bit)
{
    return hn::Sub(hn::Add(flags, flags), hn::VecFromMask(Signed(), bit));
}

/// A check keeps its two magnitudes, and two flags for each edge: which of them it got, and the
/// sign. `kept` is 0 in the lanes that have a new frame. A Degree of 0 is any, and slower.
template <std::ptrdiff_t Degree>
HWY_NOINLINE void update_checks(Batch& batch,
                                const Batch::Group group,
                                const std::int32_t* nodes,
                                Byte* packed,
                                const Byte* kept_lanes)
{
    const std::ptrdiff_t degree = Degree != 0 ? Degree : group.degree;
    const Llrs kept = hn::Load(Signed(), kept_lanes);
    Byte* const beliefs = bytes(batch.beliefs);
    Llrs own[Degree + 1];
    Llrs* const sent = Degree != 0 ? own : reinterpret_cast<Llrs*>(batch.scratch.data());
    for (std::ptrdiff_t index = 0; index < group.checks; ++index) {
        Llrs to_least = hn::And(hn::Load(Signed(), packed), kept);
        Llrs to_others = hn::And(hn::Load(Signed(), packed + frame_lanes), kept);
        Byte* const flag_rows = packed + 2 * frame_lanes;
        Llrs flags = kept;
        Check<Signed> check;
#pragma GCC unroll 8
        for (std::ptrdiff_t i = 0; i < degree; ++i) {
            flags = i % 4 == 0 ? hn::Load(Signed(), flag_rows + i / 4 * frame_lanes) : flags;
            const Llrs size = hn::IfNegativeThenElse(pop(flags), to_least, to_others);
            const Llrs belief = hn::Load(Signed(), beliefs + nodes[i] * frame_lanes);
            __builtin_prefetch(beliefs + nodes[i + look_ahead] * frame_lanes);
            check.hear(sent[i] = hn::SaturatedSub(belief, with_sign(pop(flags), size)));
        }
        check.conclude(to_least, to_others);
        hn::Store(to_least, Signed(), packed);
        hn::Store(to_others, Signed(), packed + frame_lanes);
#pragma GCC unroll 8
        for (std::ptrdiff_t i = 0; i < degree; ++i) {
            const auto is_least = check.is_least(sent[i]);
            const Llrs sign = check.sign_of_answer(sent[i]);
            const auto is_negative = hn::Lt(sign, hn::Zero(Signed()));
            const Llrs answer = with_sign(sign, hn::IfThenElse(is_least, to_least, to_others));
            hn::Store(
                hn::SaturatedAdd(sent[i], answer), Signed(), beliefs + nodes[i] * frame_lanes);
            flags = push(push(i % 4 == 0 ? hn::Zero(Signed()) : flags, is_least), is_negative);
            if (i % 4 == 3 || i == degree - 1) {
                for (std::ptrdiff_t spare = 2 * (3 - i % 4); spare > 0; --spare) {
                    flags = hn::Add(flags, flags);
                }
                hn::Store(flags, Signed(), flag_rows + i / 4 * frame_lanes);
            }
        }
        nodes += degree;
        packed += packed_width(degree) * frame_lanes;
    }
}

/// Calls the function with the degree as a constant, or with 0 for a rare one.
template <std::ptrdiff_t Degree = 8, class Function>
HWY_INLINE void with_degree(std::ptrdiff_t degree, const Function& function)
{
    if constexpr (Degree < 3) {
        function(std::integral_constant<std::ptrdiff_t, 0>());
    } else if (degree == Degree) {
        function(std::integral_constant<std::ptrdiff_t, Degree>());
    } else {
        with_degree<Degree - 1>(degree, function);
    }
}

HWY_INLINE void sweep(Batch& batch, const Byte* kept_lanes)
{
    const std::int32_t* nodes = batch.nodes.data();
    Byte* packed = bytes(batch.messages);
    for (const auto group : batch.groups) {
        with_degree(group.degree, [&](auto constant) HWY_ATTR {
            update_checks<constant>(batch, group, nodes, packed, kept_lanes);
        });
        nodes += group.checks * group.degree;
        packed += group.checks * packed_width(group.degree) * frame_lanes;
    }
}

/// The lanes in which some check of a group fails.
template <std::ptrdiff_t Degree>
HWY_NOINLINE std::uint32_t failing(const std::uint32_t* signs,
                                   const Batch::Group group,
                                   const std::int32_t* nodes,
                                   std::uint32_t known)
{
    const std::ptrdiff_t degree = Degree != 0 ? Degree : group.degree;
    for (std::ptrdiff_t index = 0; index < group.checks && ~known != 0; ++index, nodes += degree) {
        std::uint32_t sum = 0;
#pragma GCC unroll 8
        for (std::ptrdiff_t i = 0; i < degree; ++i) {
            sum ^= signs[nodes[i]];
        }
        known |= sum;
    }
    return known;
}

/// Takes all decisions, a bit a lane, and returns those of these lanes in which the checks hold.
HWY_NOINLINE std::uint32_t satisfied(Batch& batch, std::ptrdiff_t columns, std::uint32_t lanes)
{
    std::uint32_t* const signs = batch.signs.data();
    const Byte* beliefs = bytes(batch.beliefs);
#pragma GCC unroll 4
    for (std::ptrdiff_t column = 0; column < columns; ++column) {
        std::uint8_t bits[8] = {};
        const Llrs belief = hn::Load(Signed(), beliefs + column * frame_lanes);
        hn::StoreMaskBits(Signed(), hn::Lt(belief, hn::Zero(Signed())), bits);
        hwy::CopyBytes<4>(bits, signs + column);
    }
    const std::int32_t* nodes = batch.nodes.data();
    for (const auto group : batch.groups) {
        with_degree(group.degree, [&](auto constant) HWY_ATTR {
            lanes = group.is_tested ? ~failing<constant>(signs, group, nodes, ~lanes) : lanes;
        });
        nodes += group.checks * group.degree;
    }
    return lanes;
}

/// The frames that wait for a lane, transposed so that one shuffle puts any of them in any lane.
class Stage
{
public:
    Stage(const FixedCode& code, Batch& batch, const Frames& frames)
        : code_(code),
          frames_(frames),
          columns_(bytes(batch.staged)),
          beliefs_(bytes(batch.beliefs))
    {
    }

    /// Gives a lane the next frame and returns its number, or -1 if there is none left.
    std::ptrdiff_t assign(std::ptrdiff_t lane)
    {
        if (next_ == frames_.count) {
            return -1;
        }
        if (next_ % capacity == 0) {
            flush();
            refill();
        }
        sources_[lane] = static_cast<Byte>(next_ % capacity);
        is_pending_ = true;
        return next_++;
    }

    /// Of the frame that was assigned last.
    bool can_converge() const { return can_converge_[(next_ - 1) % capacity]; }

    HWY_NOINLINE void flush()
    {
        const Llrs sources = hn::LoadU(Signed(), sources_);
        const auto is_kept = hn::Lt(sources, hn::Zero(Signed()));
        const Byte* staged = columns_;
        Byte* const end = beliefs_ + (is_pending_ ? code_.columns * frame_lanes : 0);
#pragma GCC unroll 4
        for (Byte* belief = beliefs_; belief != end; belief += frame_lanes, staged += capacity) {
#if HWY_TARGET == HWY_SCALAR
            const Llrs fresh = hn::Set(Signed(), *staged);
#else
            const Llrs fresh = hn::TableLookupBytes(hn::LoadDup128(Signed(), staged),
                                                    hn::Max(sources, hn::Zero(Signed())));
#endif
            hn::Store(hn::IfThenElse(is_kept, hn::Load(Signed(), belief), fresh), Signed(), belief);
        }
        std::fill_n(sources_, frame_lanes, -1);
        is_pending_ = false;
    }

private:
    static constexpr std::ptrdiff_t capacity = std::min(staged_frames, frame_lanes);

    HWY_NOINLINE void refill()
    {
        const std::ptrdiff_t columns = code_.columns;
        Byte* const rows = capacity == 1 ? columns_ : columns_ + capacity * columns;
        for (std::ptrdiff_t i = 0; i < std::min(capacity, frames_.count - next_); ++i) {
            can_converge_[i] =
                quantise(code_, frames_.llrs + (next_ + i) * code_.n, rows + i * columns);
        }
#if HWY_TARGET != HWY_SCALAR
        // Four perfect shuffles transpose sixteen by sixteen.
        const hn::Full128<Byte> block;
        for (std::ptrdiff_t first = 0; first < columns; first += capacity) {
            hn::Vec<decltype(block)> v[2][capacity];
            for (std::ptrdiff_t i = 0; i < capacity; ++i) {
                v[0][i] = hn::Load(block, rows + i * columns + first);
            }
#pragma GCC unroll 4
            for (int round = 0; round < 4; ++round) {
                const auto* from = v[round % 2];
                for (std::ptrdiff_t i = 0; i < capacity / 2; ++i) {
                    v[1 - round % 2][2 * i] = hn::InterleaveLower(block, from[i], from[i + 8]);
                    v[1 - round % 2][2 * i + 1] = hn::InterleaveUpper(block, from[i], from[i + 8]);
                }
            }
            for (std::ptrdiff_t i = 0; i < capacity; ++i) {
                hn::Store(v[0][i], block, columns_ + (first + i) * capacity);
            }
        }
#endif
    }

    const FixedCode& code_;
    const Frames& frames_;
    Byte* const columns_;
    Byte* const beliefs_;
    std::ptrdiff_t next_ = 0;
    Byte sources_[frame_lanes] = {};
    bool can_converge_[capacity] = {};
    bool is_pending_ = false;
};

void decode_batch_any(const FixedCode& code, Batch& batch, const Frames& frames)
{
    Stage stage(code, batch, frames);
    const std::ptrdiff_t k = code.information.size();
    std::ptrdiff_t frame_in[frame_lanes];
    HWY_ALIGN Byte kept_lanes[frame_lanes];
    std::uint32_t busy = 0;
    std::uint32_t hopeful = 0;
    while (true) {
        for (std::ptrdiff_t lane = 0; lane < frame_lanes; ++lane) {
            const std::uint32_t bit = 1U << lane;
            kept_lanes[lane] = (busy & bit) != 0 ? -1 : 0;
            if ((busy & bit) == 0 && (frame_in[lane] = stage.assign(lane)) >= 0) {
                frames.outcomes[frame_in[lane]] = {};
                busy |= bit;
                hopeful = stage.can_converge() ? hopeful | bit : hopeful & ~bit;
            }
        }
        if (busy == 0) {
            return;
        }
        stage.flush();
        sweep(batch, kept_lanes);
        const std::uint32_t decoded = satisfied(batch, code.columns, busy & hopeful);
        std::uint32_t* const information = batch.signs.data() + code.columns;
        bool is_gathered = false;
        for (std::uint32_t left = busy; left != 0; left &= left - 1) {
            const int lane = __builtin_ctz(left);
            Outcome& outcome = frames.outcomes[frame_in[lane]];
            outcome.converged = (decoded >> lane & 1) != 0;
            if (++outcome.iterations < code.options.iterations &&
                !(outcome.converged && code.options.early_stop)) {
                continue;
            }
            for (std::ptrdiff_t i = 0; !is_gathered && i < k; ++i) {
                information[i] = batch.signs[code.information[i]];
            }
            is_gathered = true;
            std::uint8_t* const bits = frames.bits + frame_in[lane] * k;
#pragma omp simd
            for (std::ptrdiff_t i = 0; i < k; ++i) {
                bits[i] = information[i] >> lane & 1;
            }
            busy &= ~(1U << lane);
        }
    }
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::pnc::core::simd {

HWY_EXPORT(decode_batch_any);

void decode_batch(const FixedCode& code, Batch& batch, const Frames& frames)
{
    HWY_DYNAMIC_DISPATCH(decode_batch_any)(code, batch, frames);
}

} // namespace gr::pnc::core::simd
#endif
