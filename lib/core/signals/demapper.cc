#include "simd/kernels.h"

#include <gnuradio/pnc/core/demapper.h>

#include <numeric>

namespace gr::pnc::core {

Demapper::Demapper(Points points_a, Points points_b, LinearMap masks)
    : points_a_(std::move(points_a)),
      points_b_(std::move(points_b)),
      masks_(std::move(masks)),
      labels_(1 << (label_bits(points_a_) + label_bits(points_b_)))
{
    const int labels = static_cast<int>(labels_.size());
    require(labels <= max_labels,
            "these modulations give " + std::to_string(labels) + " joint labels; the limit is 256");
    require(points_a_.size() >= 2, "a constellation needs at least 2 points");
    require(streams() >= 1 && streams() <= max_streams, "a map has from 1 to 6 streams");
    const auto value_of = [this](int label) {
        return std::accumulate(masks_.begin(), masks_.end(), 0, [label](int value, Mask mask) {
            return value << 1 | parity(label & mask);
        });
    };
    std::iota(labels_.begin(), labels_.end(), 0);
    const auto zeros = std::count_if(labels_.begin(), labels_.end(), std::not_fn(value_of));
    const auto is_inside = [labels](Mask mask) { return mask > 0 && mask < labels; };
    require(std::all_of(masks_.begin(), masks_.end(), is_inside) && zeros << streams() == labels,
            "each mask must select bits of the joint label, and none may follow from the others");
    std::stable_sort(
        labels_.begin(), labels_.end(), [&](int x, int y) { return value_of(x) < value_of(y); });
}

void Demapper::llrs(const Observation& observation, int n, float* out) const
{
    checked_noise_var(observation.noise_var);
    simd::demap({points_a_, points_b_, labels_.data(), streams()}, observation, n, out);
}

} // namespace gr::pnc::core
