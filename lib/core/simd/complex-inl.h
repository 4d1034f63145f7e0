// Complex numbers across the lanes of two registers. Included once per target.
#if defined(PNC_COMPLEX_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PNC_COMPLEX_INL_H
#undef PNC_COMPLEX_INL_H
#else
#define PNC_COMPLEX_INL_H
#endif

#include <gnuradio/pnc/core/types.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class Tag>
struct ComplexLanes {
    using Part = hn::Vec<Tag>;

    Part re;
    Part im;

    static HWY_INLINE ComplexLanes load(const Sample* samples, Part scale)
    {
        Part re;
        Part im;
        hn::LoadInterleaved2(Tag(), reinterpret_cast<const float*>(samples), re, im);
        return {hn::Mul(re, scale), hn::Mul(im, scale)};
    }

    HWY_INLINE ComplexLanes operator*(Sample point) const
    {
        const Part x = hn::Set(Tag(), point.real());
        const Part y = hn::Set(Tag(), point.imag());
        return {hn::NegMulAdd(im, y, hn::Mul(re, x)), hn::MulAdd(re, y, hn::Mul(im, x))};
    }

    HWY_INLINE ComplexLanes operator-(const ComplexLanes& other) const
    {
        return {hn::Sub(re, other.re), hn::Sub(im, other.im)};
    }
};

} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
