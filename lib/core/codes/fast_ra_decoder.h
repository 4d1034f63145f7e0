#pragma once

#include "codes/fast_sum_product.h"
#include "codes/ra_stop.h"

#include <gnuradio/pnc/core/ra_code.h>

namespace gr::pnc::core {

class FastRaDecoder : public FastSumProduct
{
public:
    /// `source` names the information bit that enters the accumulator at each position.
    FastRaDecoder(const RaCode& code,
                  const std::vector<std::int32_t>& source,
                  int states,
                  DecoderOptions options);

    void bits(Mask mask, std::uint8_t* out) const override
    {
        parities(best_.data(), k_, mask, out);
    }

private:
    template <class T>
    using ByLane = std::array<T, simd::cost_lanes>;

    void reset() override;
    void iterate() override;
    bool is_surely_undecoded(const std::vector<LinearMap>& maps) override;
    void take_decisions(const std::vector<LinearMap>& maps) override;
    bool is_decoded(const LinearMap& map, float doubt, float previous_doubt) override;
    Cost cost_of(int index, int state) const override;

    std::int32_t row_of(int node) const;
    void doubt_first(int nodes, const std::vector<LinearMap>& maps);
    bool is_disputed(const LinearMap& map);
    bool is_disputed(Mask mask, const ByLane<std::uint8_t>& ends) const;

    std::ptrdiff_t steps_;
    Cost most_message_;
    RaStop stop_;
    std::vector<std::int32_t> nodes_by_lane_; ///< by step; an idle lane has the first spare node
    std::vector<std::int32_t> belief_rows_;   ///< the same as the kernel takes it
    Aligned<Cost> beliefs_;
    Aligned<Cost> messages_;
    Aligned<Cost> forward_;
    Aligned<Cost> backward_;
    Aligned<Cost> scratch_;
    std::vector<std::uint8_t> best_;
    std::vector<ByLane<std::uint8_t>> sampled_; ///< of the word encoded again, each segment from 0
};

} // namespace gr::pnc::core
