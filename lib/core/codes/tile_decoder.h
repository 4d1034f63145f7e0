#pragma once

#include "codes/float_sum_product.h"
#include "simd/kernels.h"

#include <gnuradio/pnc/core/ldpc_code.h>

namespace gr::pnc::core {

/// A quasi-cyclic code in tiles. Of a block of 8 T nodes, tile t holds t, t + T, t + 2 T and so on,
/// so a shift leads from one whole tile to another, and nothing has to be gathered.
struct TileLayout {
    /// Empty if the blocks are no multiple of 8, or if eight checks would meet one tile twice.
    static std::optional<TileLayout> of(const LdpcCode& code);

    std::vector<simd::TileEdge> edges;
    std::vector<std::int32_t> degrees;
    std::vector<std::int32_t> node_of_column; ///< between two sweeps
};

class TileDecoder : public FloatSumProduct
{
public:
    TileDecoder(const LdpcCode& code, TileLayout layout, int states, DecoderOptions options);

    void bits(Mask mask, std::uint8_t* out) const override;

private:
    void reset() override;
    void iterate() override;
    bool is_surely_undecoded(const std::vector<LinearMap>& maps) override;
    bool is_decoded(const LinearMap& map, float doubt, float previous_doubt) override;
    int information_node(int index) const override { return information_[index]; }
    bool checks_hold(Mask mask) const;

    const TileLayout layout_;
    std::vector<std::int32_t> information_;
    AlignedFloats messages_;
    AlignedFloats scratch_;
    bool is_first_sweep_ = true;
};

} // namespace gr::pnc::core
