#pragma once

#include <gnuradio/pnc/core/sum_product.h>

namespace gr::pnc::core {

/// The exact arithmetic: evidence and beliefs are probabilities in single precision.
class FloatSumProduct : public SumProduct
{
public:
    void load(const Alphabet& alphabet, const Observation& observation) override;
    void load(const Alphabet& alphabet, const float* logs) override;
    void load(const LinearMap& masks, const float* llrs) override;
    void posteriors(float* out) const override;

protected:
    /// `order` gives the symbol behind each evidence slot, -1 for none. The first `nodes` beliefs
    /// are variables of the code, and `spare_nodes` more absorb the updates of idle lanes.
    FloatSumProduct(const Code& code,
                    int states,
                    DecoderOptions options,
                    std::vector<std::int32_t> order,
                    int nodes,
                    int spare_nodes);

    void take_decisions(const std::vector<LinearMap>& maps) override;
    virtual int information_node(int index) const = 0;

    /// Hard decisions, eight nodes a byte.
    const std::uint8_t* signs_of(Mask mask) const;

    /// Hard decisions on the first `count` nodes, one a byte.
    void node_bits(Mask mask, int count, std::uint8_t* out) const;

    const std::vector<std::int32_t> order_;
    AlignedFloats evidence_;
    AlignedFloats beliefs_;
    bool beliefs_are_tiles_ = false;

private:
    std::vector<std::uint8_t> signs_; ///< by mask, then eight nodes a byte
};

} // namespace gr::pnc::core
