#pragma once

#include "codes/fast_sum_product.h"

#include <gnuradio/pnc/core/ldpc_code.h>

namespace gr::pnc::core {

class FastQcDecoder : public FastSumProduct
{
public:
    FastQcDecoder(const LdpcCode& code, int states, DecoderOptions options);

    void bits(Mask mask, std::uint8_t* out) const override;

private:
    /// A layer leaves its blocks turned by its shifts, and in the places of spare ones.
    struct Block {
        Cost* lines = nullptr;
        int first_node = 0;
    };

    void reset() override;
    void iterate() override;
    bool is_surely_undecoded(const std::vector<LinearMap>& maps) override { return all_fail(maps); }
    void take_decisions(const std::vector<LinearMap>& maps) override;
    bool is_decoded(const LinearMap& map, float doubt, float previous_doubt) override;
    Cost cost_of(int index, int state) const override;

    int place_in(const Block& block, int node) const;
    simd::CostBeliefs beliefs_of(int column) const;

    void reset_places();

    /// A block's best states, twice over. They and the checks are worked out only as needed.
    const std::uint8_t* decided(int column);
    void check_next_layer();
    bool all_fail(const std::vector<LinearMap>& maps);

    const int size_;
    const std::ptrdiff_t stride_;
    const std::vector<std::vector<Circulant>> layers_;
    std::vector<Block> blocks_;
    std::vector<Cost*> spares_;
    std::vector<simd::BlockEdge> edges_;
    Aligned<Cost> beliefs_;
    Aligned<Cost> messages_;
    Aligned<Cost> scratch_;
    std::vector<std::uint8_t> best_; ///< a line for each block
    std::vector<std::uint8_t> turned_;
    std::vector<std::int32_t> information_; ///< places in `best_`
    std::vector<bool> is_decided_;          ///< by block, since the last sweep
    std::vector<std::uint8_t> syndromes_;
    unsigned failed_masks_ = 0; ///< a bit for each
    std::size_t checked_layers_ = 0;
};

} // namespace gr::pnc::core
