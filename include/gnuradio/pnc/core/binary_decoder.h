#pragma once

#include <gnuradio/pnc/core/sum_product.h>

namespace gr::pnc::core {

class FixedPointDecoder;

/// From n LLRs, log P(0)/P(1), to k bits. NaN is an erasure. Not for two threads at once.
class BinaryDecoder
{
public:
    BinaryDecoder(CodePtr code, DecoderOptions options);

    const Code& code() const { return *code_; }
    Outcome decode(const float* llrs, std::uint8_t* bits);

    /// Frames one after another, with the same results as one at a time. The fast arithmetic needs
    /// some hundreds for its full speed, unless the code is quasi-cyclic.
    void decode(const float* llrs, std::ptrdiff_t frames, std::uint8_t* bits, Outcome* outcomes);

private:
    CodePtr code_;
    std::unique_ptr<SumProduct> decoder_;
    std::shared_ptr<FixedPointDecoder> fast_;
};

} // namespace gr::pnc::core
