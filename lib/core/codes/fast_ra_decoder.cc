#include "codes/fast_ra_decoder.h"

#include <numeric>

namespace gr::pnc::core {
namespace {

using simd::cost_lanes;

/// With more repetitions, the messages that a byte can sum are too weak.
constexpr int most_q = 8;
constexpr int sampled_nodes = 256;

/// Lane l walks the l-th segment of the accumulator.
std::vector<std::int32_t> segment_symbols(const RaCode& code, int states)
{
    require(states <= 8,
            "with an RA code the fast arithmetic has up to 8 states, not " +
                std::to_string(states) + "; use a quasi-cyclic code");
    require(code.q() <= most_q,
            "the fast arithmetic takes an RA code with q up to 8, not " + std::to_string(code.q()));
    const auto steps = simd::cost_tiles(code.n());
    std::vector<std::int32_t> symbols;
    for (std::ptrdiff_t slot = 0; slot < steps * cost_lanes; ++slot) {
        const auto symbol = slot % cost_lanes * steps + slot / cost_lanes;
        symbols.push_back(symbol < code.n() ? static_cast<std::int32_t>(symbol) : -1);
    }
    return symbols;
}

} // namespace

FastRaDecoder::FastRaDecoder(const RaCode& code,
                             const std::vector<std::int32_t>& source,
                             int states,
                             DecoderOptions options)
    : FastSumProduct(code, states, options, segment_symbols(code, states), code.k()),
      steps_(simd::cost_tiles(n_)),
      most_message_(std::min(255 / code.q(), simd::most_cost)),
      belief_rows_(steps_ * cost_lanes),
      beliefs_((simd::cost_tiles(k_) + 1) * tile_),
      messages_(steps_ * tile_),
      forward_(tile_),
      backward_((steps_ / simd::cost_window + 2) * tile_),
      scratch_(3 * simd::cost_window * tile_),
      best_((simd::cost_tiles(k_) + 1) * cost_lanes),
      sampled_(steps_ / RaStop::steps_a_sample + 1)
{
    // Each idle slot has a spare node of its own, which so never sends anything.
    const auto first_spare = static_cast<std::int32_t>(simd::cost_tiles(k_) * cost_lanes);
    auto spare = first_spare;
    for (const auto symbol : segment_symbols(code, states)) {
        const auto slot = static_cast<std::ptrdiff_t>(nodes_by_lane_.size());
        const std::ptrdiff_t lane = slot % cost_lanes;
        belief_rows_[slot - lane + simd::row_of_lane(lane, width_)] =
            symbol < 0 ? spare++ : row_of(source[symbol]);
        nodes_by_lane_.push_back(symbol < 0 ? first_spare : source[symbol]);
    }
}

std::int32_t FastRaDecoder::row_of(int node) const
{
    const std::ptrdiff_t lane = node % cost_lanes;
    return static_cast<std::int32_t>(node - lane + simd::row_of_lane(lane, width_));
}

FastSumProduct::Cost FastRaDecoder::cost_of(int index, int state) const
{
    return beliefs_.data()[std::ptrdiff_t{row_of(index)} * width_ + state];
}

void FastRaDecoder::reset()
{
    stop_.reset();
    sweeps_ = 0;
    for (Aligned<Cost>* costs : {&beliefs_, &messages_, &forward_, &backward_}) {
        costs->fill(0);
    }
}

void FastRaDecoder::iterate()
{
    simd::ra_sweep_costs({width_,
                          steps_,
                          most_message_,
                          belief_rows_.data(),
                          evidence_.data(),
                          beliefs_.data(),
                          messages_.data(),
                          forward_.data(),
                          backward_.data(),
                          scratch_.data()},
                         next_sweep_is_soft());
}

void FastRaDecoder::doubt_first(int nodes, const std::vector<LinearMap>& maps)
{
    std::fill(doubt_.begin(), doubt_.end(), 0);
    simd::add_doubts({width_, beliefs_.data(), 0, nodes}, masks_of(maps), doubt_.data());
}

bool FastRaDecoder::is_surely_undecoded(const std::vector<LinearMap>& maps)
{
    doubt_first(std::min(k_, sampled_nodes), maps);
    const auto is_doubtful = [this](Mask mask) { return doubt_[mask] > 2 * RaStop::most_doubt; };
    return std::all_of(maps.begin(), maps.end(), [&](const LinearMap& map) {
        return std::any_of(map.begin(), map.end(), is_doubtful);
    });
}

void FastRaDecoder::take_decisions(const std::vector<LinearMap>& maps)
{
    doubt_first(k_, maps);
    simd::best_states({width_, beliefs_.data(), 0, k_}, best_.data());
}

bool FastRaDecoder::is_decoded(const LinearMap& map, float doubt, float previous_doubt)
{
    return stop_.is_decoded(doubt, previous_doubt, [&] { return is_disputed(map); });
}

// The states are encoded again as they are, which encodes every mask's word at once.
bool FastRaDecoder::is_disputed(const LinearMap& map)
{
    constexpr std::ptrdiff_t stride = RaStop::steps_a_sample;
    ByLane<std::uint8_t> ends{};
    const std::uint8_t* best = best_.data();
    for (std::ptrdiff_t first = 0; first < steps_; first += stride) {
        const std::int32_t* nodes = &nodes_by_lane_[first * cost_lanes];
        const std::ptrdiff_t length = std::min(stride, steps_ - first);
        for (std::ptrdiff_t lane = 0; lane < cost_lanes; ++lane) {
            std::uint8_t sum = ends[lane] ^ best[nodes[lane]];
            sampled_[first / stride][lane] = sum;
#pragma GCC unroll 8
            for (std::ptrdiff_t step = 1; step < length; ++step) {
                sum ^= best[nodes[step * cost_lanes + lane]];
            }
            ends[lane] = sum;
        }
    }
    return std::any_of(
        map.begin(), map.end(), [&](Mask mask) { return mask != 0 && is_disputed(mask, ends); });
}

bool FastRaDecoder::is_disputed(Mask mask, const ByLane<std::uint8_t>& ends) const
{
    static const auto most =
        static_cast<std::int16_t>(std::log(RaStop::most_odds_a_sample) * simd::costs_a_nat);
    static const auto damning =
        static_cast<std::int16_t>(std::log(RaStop::damning_odds) * simd::costs_a_nat);

    ByLane<std::uint8_t> starts{};
    std::partial_sum(ends.begin(), ends.end() - 1, starts.begin() + 1, std::bit_xor<>());
    ByLane<std::int16_t> against{};
    for (std::ptrdiff_t step = 0; step < steps_; step += RaStop::steps_a_sample) {
        std::array<ByLane<Cost>, 2> least{};
        least[0].fill(255);
        least[1].fill(255);
        for (int state = 0; state < states_; ++state) {
            const Cost* line = evidence_.data() + step * tile_ + state * cost_lanes;
            auto& own = least[parity(state & mask)];
            std::transform(own.begin(), own.end(), line, own.begin(), [](Cost a, Cost b) {
                return std::min(a, b);
            });
        }
        ByLane<std::uint8_t> sent{};
        const auto& sums = sampled_[step / RaStop::steps_a_sample];
        std::transform(sums.begin(), sums.end(), starts.begin(), sent.begin(), std::bit_xor<>());
        parities(sent.data(), cost_lanes, mask, sent.data());
        for (std::ptrdiff_t lane = 0; lane < cost_lanes; ++lane) {
            const auto for_one =
                std::clamp<std::int16_t>(least[0][lane] - least[1][lane], -most, most);
            against[lane] += sent[lane] == 0 ? for_one : -for_one;
        }
        const std::ptrdiff_t next = step + RaStop::steps_a_sample;
        if (next % RaStop::steps_a_stretch == 0 || next >= steps_) {
            if (*std::max_element(against.begin(), against.end()) > damning) {
                return true;
            }
            against.fill(0);
        }
    }
    return false;
}

} // namespace gr::pnc::core
