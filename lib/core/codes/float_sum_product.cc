#include "codes/float_sum_product.h"

#include "codes/flush_denormals.h"
#include "simd/kernels.h"

#include <cstring>
#include <numeric>

namespace gr::pnc::core {
namespace {

/// Bounds a decoder's memory to about 1 GB.
std::vector<std::int32_t> checked_order(std::vector<std::int32_t> order, int states)
{
    require(order.size() * states <= 1 << 26,
            "the code is too long for " + std::to_string(states) +
                " states: n times the states may be at most 2^26");
    return order;
}

} // namespace

FloatSumProduct::FloatSumProduct(const Code& code,
                                 int states,
                                 DecoderOptions options,
                                 std::vector<std::int32_t> order,
                                 int nodes,
                                 int spare_nodes)
    : SumProduct(code, states, options, nodes),
      order_(checked_order(std::move(order), states)),
      evidence_(order_.size() * simd::width(states)),
      beliefs_(simd::tiles(nodes + spare_nodes) * simd::lanes * simd::width(states)),
      signs_(states * simd::tiles(nodes))
{
    beliefs_.fill(1);
}

void FloatSumProduct::load(const Alphabet& alphabet, const Observation& observation)
{
    checked_noise_var(observation.noise_var);
    [[maybe_unused]] const FlushDenormals flush;
    const auto tiles = simd::tiles(static_cast<std::ptrdiff_t>(order_.size()));
    simd::evidence_from_samples(
        alphabet, observation, {states_, order_.data(), tiles, evidence_.data()});
}

void FloatSumProduct::load(const Alphabet& alphabet, const float* logs)
{
    [[maybe_unused]] const FlushDenormals flush;
    const auto tiles = simd::tiles(static_cast<std::ptrdiff_t>(order_.size()));
    simd::evidence_from_logs(alphabet, logs, {states_, order_.data(), tiles, evidence_.data()});
}

void FloatSumProduct::load(const LinearMap& masks, const float* llrs)
{
    const auto tiles = simd::tiles(static_cast<std::ptrdiff_t>(order_.size()));
    simd::evidence_from_llrs(masks, llrs, n_, {states_, order_.data(), tiles, evidence_.data()});
}

void FloatSumProduct::take_decisions(const std::vector<LinearMap>& /*maps*/)
{
    simd::decide(
        states_, beliefs_.data(), beliefs_are_tiles_, nodes_, doubt_.data(), signs_.data());
}

const std::uint8_t* FloatSumProduct::signs_of(Mask mask) const
{
    return signs_.data() + mask * simd::tiles(nodes_);
}

void FloatSumProduct::node_bits(Mask mask, int count, std::uint8_t* out) const
{
    static constexpr auto unpacked = [] {
        std::array<std::array<std::uint8_t, 8>, 256> table{};
        for (int byte = 0; byte < 256; ++byte) {
            for (int bit = 0; bit < 8; ++bit) {
                table[byte][bit] = byte >> bit & 1;
            }
        }
        return table;
    }();
    const std::uint8_t* packed = signs_of(mask);
    int node = 0;
    for (; node + 8 <= count; node += 8) {
        std::memcpy(out + node, unpacked[packed[node / 8]].data(), 8);
    }
    for (; node < count; ++node) {
        out[node] = unpacked[packed[node / 8]][node % 8];
    }
}

void FloatSumProduct::posteriors(float* out) const
{
    for (int index = 0; index < k_; ++index, out += states_) {
        const int node = information_node(index);
        const int lane = beliefs_are_tiles_ ? node % simd::lanes : 0;
        const float* belief = beliefs_.data() + (node - lane) * simd::width(states_) + lane;
        if (states_ == 2) {
            out[0] = 1;
            out[1] = belief[0];
        } else {
            for (int state = 0; state < states_; ++state) {
                out[state] = belief[beliefs_are_tiles_ ? state * simd::lanes : state];
            }
        }
        const float total = std::accumulate(out, out + states_, 0.F);
        std::for_each(out, out + states_, [total](float& p) { p /= total; });
    }
}

} // namespace gr::pnc::core
