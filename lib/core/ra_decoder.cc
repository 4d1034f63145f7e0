#include "ra_decoder.h"

#include "simd/kernels.h"

#include <cmath>

namespace gr::pnc::core {
namespace {

/// Lane l walks the l-th eighth of the accumulator.
std::vector<std::int32_t> segment_order(int n)
{
    const auto steps = simd::tiles(n);
    std::vector<std::int32_t> order;
    for (std::ptrdiff_t slot = 0; slot < steps * simd::lanes; ++slot) {
        const auto symbol = slot % simd::lanes * steps + slot / simd::lanes;
        order.push_back(symbol < n ? static_cast<std::int32_t>(symbol) : -1);
    }
    return order;
}

std::size_t spectrum_tiles(std::ptrdiff_t count, int states)
{
    return count * simd::spectrum_width(states) * simd::lanes;
}

} // namespace

RaDecoder::RaDecoder(const RaCode& code,
                     const std::vector<std::int32_t>& source,
                     int states,
                     DecoderOptions options)
    : SumProduct(code, states, options, segment_order(code.n()), code.k(), 1),
      steps_(simd::tiles(code.n())),
      may_saturate_(code.q() > simd::safe_factors),
      reciprocals_(order_.size() * simd::width(states)),
      forward_(spectrum_tiles(options.schedule == Schedule::sweep ? 1 : steps_ + 1, states)),
      backward_(spectrum_tiles(
          options.schedule == Schedule::sweep ? steps_ / simd::window + 2 : steps_ + 1, states)),
      scratch_(spectrum_tiles(2 * simd::window, states))
{
    for (const auto symbol : order_) {
        edge_nodes_.push_back(symbol < 0 ? nodes_ : source[symbol]);
    }
}

void RaDecoder::reset()
{
    beliefs_.fill(1);
    reciprocals_.fill(1);
    forward_.fill(0);
    backward_.fill(0);
}

void RaDecoder::iterate()
{
    const simd::Chain chain{
        {states_, edge_nodes_.data(), reciprocals_.data(), beliefs_.data(), may_saturate_},
        steps_,
        evidence_.data(),
        forward_.data(),
        backward_.data(),
        scratch_.data()};
    if (options_.schedule == Schedule::sweep) {
        simd::ra_sweep(chain);
    } else {
        simd::ra_flood(chain);
    }
}

// Every word of information bits is valid, so the posteriors must tell. A light codeword close
// to the true one leaves a little doubt for good; then it is enough that it no longer moves.
bool RaDecoder::is_decoded(const LinearMap& /*map*/, float doubt, float previous_doubt)
{
    return doubt < 1e-5F || (doubt < 0.1F && std::abs(doubt - previous_doubt) < 0.1F * doubt);
}

} // namespace gr::pnc::core
