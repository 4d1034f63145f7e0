#pragma once

#include "simd/costs.h"

namespace gr::pnc::core {

/// The fast arithmetic: evidence and beliefs are costs of one byte.
class FastSumProduct : public SumProduct
{
public:
    void load(const Alphabet& alphabet, const Observation& observation) override;
    void load(const Alphabet& alphabet, const float* logs) override;
    void load(const LinearMap& masks, const float* llrs) override;
    void posteriors(float* out) const override;

protected:
    using Cost = simd::Cost;

    /// `symbols` gives the symbol behind each lane of the evidence's tiles, -1 for none.
    FastSumProduct(const Code& code,
                   int states,
                   DecoderOptions options,
                   const std::vector<std::int32_t>& symbols,
                   int nodes);

    /// Of one of the k information symbols.
    virtual Cost cost_of(int index, int state) const = 0;

    /// Each mask but 0 that the maps have, once.
    static LinearMap masks_of(const std::vector<LinearMap>& maps);

    /// The parities of so many states under a mask.
    static void parities(const std::uint8_t* states, int count, Mask mask, std::uint8_t* out);

    /// A clear frame decodes as soon without the softness, which more than doubles a sweep's time.
    bool next_sweep_is_soft();

    const int width_; ///< the states of the kernels
    const std::ptrdiff_t tile_;
    Aligned<Cost> evidence_;
    int sweeps_ = 0;

private:
    /// `metric` gives the negative logarithm of a symbol's likelihood in a state.
    template <class Metric>
    void load_metrics(Metric metric);

    void arrange_evidence();

    bool is_clear_ = false;
    Aligned<Cost> rows_; ///< by symbol, and then one of zeros
    std::vector<std::int32_t> order_;
};

} // namespace gr::pnc::core
