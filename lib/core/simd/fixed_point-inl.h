// The arithmetic that both fixed-point kernels share. Included once per target.
#if defined(PNC_FIXED_POINT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PNC_FIXED_POINT_INL_H
#undef PNC_FIXED_POINT_INL_H
#else
#define PNC_FIXED_POINT_INL_H
#endif

#include "simd/fixed_point.h"
#include "simd/kernels.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Byte = std::int8_t;

// Steps to one unit of an LLR, and the largest magnitudes from the channel and from a check.
// Beliefs saturate at 127, and with larger messages than these the decoder has an error floor.
constexpr float steps = 5;
constexpr float most_evidence = 30;
constexpr std::uint8_t most_message = 40;

/// In steps, where log(1 + exp(-x)) is taken to have fallen to 0.
constexpr std::uint8_t correction_reach = 14;

HWY_INLINE Byte* bytes(AlignedFloats& buffer) { return reinterpret_cast<Byte*>(buffer.data()); }

/// Writes the columns of one frame, and returns whether enough of them say anything at all.
HWY_INLINE bool quantise(const FixedCode& code, const float* llrs, Byte* word)
{
    const hn::CappedTag<float, 8> floats;
    const hn::Rebind<std::uint8_t, decltype(floats)> narrow;
    constexpr std::ptrdiff_t count = hn::MaxLanes(floats);
    const auto convert = [&](const float* from, Byte* to) HWY_ATTR {
        const auto llr = hn::Mul(hn::LoadU(floats, from), hn::Set(floats, steps));
        const auto bound = hn::Set(floats, most_evidence);
        const auto known = hn::IfThenZeroElse(hn::IsNaN(llr), llr);
        const auto shifted =
            hn::Add(hn::Max(hn::Min(known, bound), hn::Neg(bound)), hn::Set(floats, rounder));
        const auto bits = hn::BitCast(hn::RebindToUnsigned<decltype(floats)>(), shifted);
        hn::StoreU(hn::TruncateTo(narrow, bits), narrow, reinterpret_cast<std::uint8_t*>(to));
    };
    std::fill_n(word, code.columns, 0);
    for (const auto [column, length] : code.runs) {
        const std::ptrdiff_t whole = length / count * count;
        for (std::ptrdiff_t i = 0; i < whole; i += count) {
            __builtin_prefetch(llrs + i + 256);
            convert(llrs + i, word + column + i);
        }
        float rest[count] = {};
        Byte converted[count];
        std::copy(llrs + whole, llrs + length, rest);
        convert(rest, converted);
        std::copy_n(converted, length - whole, word + column + whole);
        llrs += length;
    }
    const hn::CappedTag<Byte, byte_lanes> octets;
    std::size_t known = 0;
    for (std::ptrdiff_t i = 0; i < code.columns; i += hn::MaxLanes(octets)) {
        known += hn::CountTrue(octets, hn::Ne(hn::LoadU(octets, word + i), hn::Zero(octets)));
    }
    return known >= code.information.size();
}

/// Takes what each node sends, and then gives each its answer.
template <class Signed>
class Check
{
    using Unsigned = hn::RebindToUnsigned<Signed>;
    using Llrs = hn::Vec<Signed>;
    using Sizes = hn::Vec<Unsigned>;

public:
    HWY_INLINE Check()
        : least_(largest()), second_(largest()), third_(largest()), sign_(hn::Zero(Signed()))
    {
    }

    HWY_INLINE void hear(Llrs sent)
    {
        const Sizes size = size_of(sent);
        third_ = hn::Min(third_, hn::Max(second_, size));
        second_ = hn::Min(second_, hn::Max(least_, size));
        least_ = hn::Min(least_, size);
        sign_ = hn::Xor(sign_, sent);
    }

    /// The magnitudes of the answers to the least reliable node, and to all others.
    HWY_INLINE void conclude(Llrs& to_least, Llrs& to_others) const
    {
        const Sizes bound = hn::Set(Unsigned(), most_message);
        const Sizes without_least = combine(second_, third_);
        to_least = hn::BitCast(Signed(), hn::Min(without_least, bound));
        const Sizes all = combine(hn::Min(least_, without_least), hn::Max(least_, without_least));
        to_others = hn::BitCast(Signed(), hn::Min(all, bound));
    }

    HWY_INLINE hn::Mask<Signed> is_least(Llrs sent) const
    {
        return hn::RebindMask(Signed(), hn::Eq(size_of(sent), least_));
    }

    HWY_INLINE Llrs sign_of_answer(Llrs sent) const { return hn::Xor(sign_, sent); }

private:
    static HWY_INLINE Sizes largest() { return hn::Set(Unsigned(), 127); }
    static HWY_INLINE Sizes size_of(Llrs llr) { return hn::BitCast(Unsigned(), hn::Abs(llr)); }

    /// The magnitude of the XOR of two bits, with log(1 + exp(-x)) as a straight line.
    static HWY_INLINE Sizes combine(Sizes smaller, Sizes larger)
    {
        const Sizes reach = hn::Set(Unsigned(), correction_reach);
        const Sizes less = hn::SaturatedSub(reach, hn::Sub(larger, smaller));
        const Sizes more = hn::SaturatedSub(reach, hn::Add(larger, smaller));
        const Sizes net = hn::Add(hn::Sub(less, more), hn::Set(Unsigned(), 2));
        return hn::SaturatedSub(smaller, hn::ShiftRight<2>(net));
    }

    Sizes least_;
    Sizes second_;
    Sizes third_;
    Llrs sign_;
};

template <class Llrs>
HWY_INLINE Llrs with_sign(Llrs sign, Llrs size)
{
    return hn::IfNegativeThenElse(sign, hn::Neg(size), size);
}

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
