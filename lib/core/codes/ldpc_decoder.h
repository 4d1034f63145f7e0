#pragma once

#include "codes/float_sum_product.h"

#include <gnuradio/pnc/core/ldpc_code.h>

namespace gr::pnc::core {

/// The checks in layers of eight of one degree, one a lane.
struct LayerLayout {
    explicit LayerLayout(const LdpcCode& code);

    std::vector<std::int32_t> degrees;  ///< by layer
    std::vector<std::uint8_t> disjoint; ///< whether no node occurs twice in a layer
    std::vector<std::int32_t> nodes;    ///< by layer, edge and lane
    int spare_nodes = 0;                ///< for idle lanes; they follow the code's own nodes
    int largest_column_degree = 0;
};

class LdpcDecoder : public FloatSumProduct
{
public:
    LdpcDecoder(const LdpcCode& code, LayerLayout layout, int states, DecoderOptions options);

    void bits(Mask mask, std::uint8_t* out) const override;

private:
    void reset() override;
    void iterate() override;
    bool is_surely_undecoded(const std::vector<LinearMap>& maps) override;
    bool is_decoded(const LinearMap& map, float doubt, float previous_doubt) override;
    int information_node(int index) const override { return code_.information()[index]; }
    bool checks_hold() const;

    const LdpcCode& code_;
    const LayerLayout layout_;
    AlignedFloats reciprocals_;
    AlignedFloats snapshot_;
    AlignedFloats scratch_;
    mutable std::vector<std::uint8_t> word_;
};

} // namespace gr::pnc::core
