// For the demappers. Each symbol stands alone, so a register of any width gives the same result.
// Included once per target.
#if defined(PNC_SYMBOLS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PNC_SYMBOLS_INL_H
#undef PNC_SYMBOLS_INL_H
#else
#define PNC_SYMBOLS_INL_H
#endif

#include "simd/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::pnc::core::simd::HWY_NAMESPACE {

// The decoders use the same names for eight lanes.
inline namespace symbols {

using D = hn::CappedTag<float, 16>;
using V = hn::Vec<D>;
using Complex = ComplexLanes<D>;
constexpr std::ptrdiff_t register_lanes = hn::MaxLanes(D());

HWY_INLINE V splat(float value) { return hn::Set(D(), value); }

} // namespace symbols
} // namespace gr::pnc::core::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
