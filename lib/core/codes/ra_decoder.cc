#include "codes/ra_decoder.h"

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
    : FloatSumProduct(code, states, options, segment_order(code.n()), code.k(), 1),
      steps_(simd::tiles(code.n())),
      may_saturate_(code.q() > simd::safe_factors),
      word_(code.k() + 1),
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
    stop_.reset();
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

bool RaDecoder::is_decoded(const LinearMap& map, float doubt, float previous_doubt)
{
    const auto disputed = [this](Mask mask) { return mask != 0 && is_disputed(mask); };
    return stop_.is_decoded(
        doubt, previous_doubt, [&] { return std::any_of(map.begin(), map.end(), disputed); });
}

bool RaDecoder::is_disputed(Mask mask)
{
    constexpr float most_odds = RaStop::most_odds_a_sample;
    node_bits(mask, nodes_, word_.data());
    std::array<std::uint8_t, simd::lanes> sums{};
    std::array<double, simd::lanes> odds{};
    // By lane, and by the bit that its segment starts from, which only the end will tell.
    std::array<std::array<bool, 2>, simd::lanes> damned{};
    const std::int32_t* node = edge_nodes_.data();
    const std::uint8_t* word = word_.data();
    for (std::ptrdiff_t first = 0; first < steps_; first += RaStop::steps_a_stretch) {
        odds.fill(1);
        const auto last = std::min(first + RaStop::steps_a_stretch, steps_);
        for (std::ptrdiff_t step = first; step < last; ++step) {
            for (std::uint8_t& sum : sums) {
                sum ^= word[*node++];
            }
            if (step % RaStop::steps_a_sample == 0) {
                const auto weights = evidence_for(mask, step);
                for (int lane = 0; lane < simd::lanes; ++lane) {
                    const float against = weights[1 - sums[lane]][lane] / weights[sums[lane]][lane];
                    odds[lane] *= std::clamp(against, 1 / most_odds, most_odds);
                }
            }
        }
        for (int lane = 0; lane < simd::lanes; ++lane) {
            damned[lane][0] = damned[lane][0] || odds[lane] > RaStop::damning_odds;
            damned[lane][1] = damned[lane][1] || odds[lane] < 1 / RaStop::damning_odds;
        }
    }
    for (int lane = 0, start = 0; lane < simd::lanes; start ^= sums[lane++]) {
        if (damned[lane][start]) {
            return true;
        }
    }
    return false;
}

RaDecoder::Weights RaDecoder::evidence_for(Mask mask, std::ptrdiff_t step) const
{
    const float* tile = evidence_.data() + step * simd::width(states_) * simd::lanes;
    Weights weights{};
    if (states_ == 2) {
        weights[0].fill(1);
    }
    for (int state = states_ == 2 ? 1 : 0; state < states_; ++state, tile += simd::lanes) {
        auto& sum = weights[parity(state & mask)];
        std::transform(sum.begin(), sum.end(), tile, sum.begin(), std::plus<>());
    }
    return weights;
}

} // namespace gr::pnc::core
