#include "simd/kernels.h"

#include <gnuradio/pnc/core/demapper.h>

#include <numeric>

namespace gr::pnc::core {

Demapper::Demapper(Points points_a, Points points_b, LinearMap masks)
    : points_a_(std::move(points_a)),
      points_b_(std::move(points_b)),
      masks_(std::move(masks)),
      labels_(1 << (label_bits(points_a_, max_grid_points) + label_bits(points_b_)))
{
    const int labels = static_cast<int>(labels_.size());
    const bool is_dense = points_b_.size() == 1 && streams() > max_streams;
    require(labels <= (is_dense ? max_grid_points : max_labels),
            "these modulations give " + std::to_string(labels) + " joint labels; the limit is 256");
    require(points_a_.size() >= 2, "a constellation needs at least 2 points");
    require(streams() >= 1 && streams() <= (is_dense ? max_grid_bits : max_streams),
            "a map has from 1 to 6 streams");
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
    find_grid();
    require(!levels_.empty() || (!is_dense && points_a_.size() <= max_states),
            "more than 64 points must lie on a square grid");
}

// It takes a label whose first half gives the imaginary part and whose second the real part, and
// masks that each stay within one half.
void Demapper::find_grid()
{
    const int half = label_bits(points_a_, max_grid_points) / 2;
    const int side = 1 << half;
    const int size_b = static_cast<int>(points_b_.size());
    if (side < 4 || side * side != static_cast<int>(points_a_.size())) {
        return;
    }
    std::vector<float> levels(2 * side);
    for (int a = 0; a < side * side; ++a) {
        const Sample point(points_a_[a % side].real(), points_a_[a - a % side].imag());
        if (points_a_[a] != point) {
            return;
        }
        levels[a % side] = point.real();
        levels[side + a / side] = point.imag();
    }
    for (const Mask mask : masks_) {
        const int own = mask / size_b;
        const bool is_imaginary = own >= side;
        if (is_imaginary && own % side != 0) {
            return;
        }
        for (const int value : {0, 1}) {
            for (int i = 0; i < size_b * side; ++i) {
                const int b = i / side;
                const int a = is_imaginary ? i % side * side : i % side;
                if (parity((a * size_b + b) & mask) == value) {
                    terms_.push_back((2 * b + is_imaginary) * side + i % side);
                }
            }
        }
    }
    levels_ = std::move(levels);
}

void Demapper::llrs(const Observation& observation, int n, float* out) const
{
    checked_noise_var(observation.noise_var);
    simd::demap({points_a_, points_b_, labels_.data(), streams(), levels_, terms_.data()},
                observation,
                n,
                out);
}

} // namespace gr::pnc::core
