#pragma once

#include "codes/float_sum_product.h"
#include "codes/ra_stop.h"
#include "simd/kernels.h"

#include <gnuradio/pnc/core/ra_code.h>

namespace gr::pnc::core {

class RaDecoder : public FloatSumProduct
{
public:
    /// `source` names the information bit that enters the accumulator at each position.
    RaDecoder(const RaCode& code,
              const std::vector<std::int32_t>& source,
              int states,
              DecoderOptions options);

    void bits(Mask mask, std::uint8_t* out) const override { node_bits(mask, nodes_, out); }

private:
    /// For the values 0 and 1, by lane.
    using Weights = std::array<std::array<float, simd::lanes>, 2>;

    void reset() override;
    void iterate() override;
    bool is_decoded(const LinearMap& map, float doubt, float previous_doubt) override;
    bool is_disputed(Mask mask);
    Weights evidence_for(Mask mask, std::ptrdiff_t step) const;
    int information_node(int index) const override { return index; }

    std::ptrdiff_t steps_;
    bool may_saturate_;
    RaStop stop_;
    std::vector<std::int32_t> edge_nodes_;
    std::vector<std::uint8_t> word_; ///< one more than k, for the idle lanes
    AlignedFloats reciprocals_;
    AlignedFloats forward_;
    AlignedFloats backward_;
    AlignedFloats scratch_;
};

} // namespace gr::pnc::core
