#pragma once

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

/// From samples to the LLRs, log P(0)/P(1), of linear functions of the joint label
/// label_a * size(points_b) + label_b. Every label counts, and not only the nearest.
///
/// An LLR is right to 0.02, and is cut off near 40. What is not finite gives 0.
class Demapper
{
public:
    static constexpr int max_labels = 256;
    static constexpr int max_streams = 6;

    /// `points_b` is the single point 0 where only one source transmits. Then a square grid may go
    /// past both limits, up to max_grid_bits.
    Demapper(Points points_a, Points points_b, LinearMap masks);

    int streams() const { return static_cast<int>(masks_.size()); }

    /// Writes n LLRs for each mask in turn.
    void llrs(const Observation& observation, int n, float* out) const;

private:
    void find_grid();

    Points points_a_;
    Points points_b_;
    LinearMap masks_;
    std::vector<std::int32_t> labels_; ///< sorted by the values of the streams
    std::vector<float> levels_;
    std::vector<std::int32_t> terms_;
};

} // namespace gr::pnc::core
