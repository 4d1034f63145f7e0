#pragma once

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace gr::pnc::core {

/// Products of weak messages underflow, and x86 is a hundred times slower on denormals.
class FlushDenormals
{
#ifdef __SSE__
public:
    FlushDenormals() { _mm_setcsr(saved_ | flush_results | flush_operands); }
    ~FlushDenormals() { _mm_setcsr(saved_); }
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;

private:
    static constexpr unsigned flush_results = 0x8000;
    static constexpr unsigned flush_operands = 0x40;
    unsigned saved_ = _mm_getcsr();
#endif
};

} // namespace gr::pnc::core
