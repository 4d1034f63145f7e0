#include "ra_decoder.h"

#include "simd/kernels.h"

#include <cmath>

namespace gr::pnc::core {
namespace {

constexpr int most_waits = 3;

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

/// The slots of every edge of the bits that enter the accumulator twice within a few steps.
std::vector<std::int32_t> slots_on_short_cycles(const std::vector<std::int32_t>& source,
                                                const std::vector<std::int32_t>& order,
                                                int k)
{
    constexpr int short_cycle = 16;
    std::vector<int> last_seen(k, -short_cycle - 1);
    std::vector<bool> on_cycle(k);
    for (int symbol = 0; symbol < static_cast<int>(source.size()); ++symbol) {
        const int bit = source[symbol];
        on_cycle[bit] = on_cycle[bit] || symbol - last_seen[bit] <= short_cycle;
        last_seen[bit] = symbol;
    }
    std::vector<std::int32_t> slots;
    for (int slot = 0; slot < static_cast<int>(order.size()); ++slot) {
        if (order[slot] >= 0 && on_cycle[source[order[slot]]]) {
            slots.push_back(slot);
        }
    }
    return slots;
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
      watched_slots_(slots_on_short_cycles(source, order_, code.k())),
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
    waits_ = 0;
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
bool RaDecoder::is_decoded(const LinearMap& map, float doubt, float previous_doubt)
{
    const bool is_sure =
        doubt < 1e-5F || (doubt < 0.1F && std::abs(doubt - previous_doubt) < 0.1F * doubt);
    const auto disputed = [this](Mask mask) { return is_disputed(mask); };
    return is_sure && (std::none_of(map.begin(), map.end(), disputed) || ++waits_ > most_waits);
}

// A bit on a short cycle hears its own echo, and can be sure of the wrong value for a sweep or two.
// So wait a little until all its edges firmly agree.
bool RaDecoder::is_disputed(Mask mask) const
{
    constexpr float firm_odds = 10;
    const auto width = simd::width(states_);
    return std::any_of(watched_slots_.begin(), watched_slots_.end(), [&](std::int32_t slot) {
        const float* reciprocal =
            reciprocals_.data() + slot / simd::lanes * width * simd::lanes + slot % simd::lanes;
        std::array<float, 2> weights{states_ == 2 ? 1.F : 0.F, 0};
        for (int state = states_ == 2 ? 1 : 0; state < states_;
             ++state, reciprocal += simd::lanes) {
            weights[parity(state & mask)] += 1 / *reciprocal;
        }
        const int bit = node_bit(mask, edge_nodes_[slot]);
        return weights[bit] < firm_odds * weights[1 - bit];
    });
}

} // namespace gr::pnc::core
