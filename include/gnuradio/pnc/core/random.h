#pragma once

#include <gnuradio/pnc/core/types.h>

#include <cmath>

namespace gr::pnc::core {

/// SplitMix64 (Steele, Lea and Flood, 2014). Interleavers and constructed codes are defined by
/// this sequence, so it must never change.
class Random
{
public:
    explicit Random(std::uint64_t seed) : state_(seed) {}

    /// One of many unrelated sequences of a seed.
    Random(std::uint64_t seed, std::uint64_t stream) : state_(mix(mix(seed + step) + stream)) {}

    std::uint64_t next() { return mix(state_ += step); }

    /// In [0, bound). The bias of the remainder is below 2^-40 for every bound that we use.
    int below(int bound) { return static_cast<int>(next() % static_cast<std::uint64_t>(bound)); }

    /// In [0, 1).
    double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }

    /// Circular complex Gaussian of unit variance, by Marsaglia's polar method.
    Sample gaussian()
    {
        while (true) {
            const std::uint64_t bits = next();
            const float x = static_cast<float>(static_cast<std::int32_t>(bits)) * 0x1p-31F;
            const float y = static_cast<float>(static_cast<std::int32_t>(bits >> 32)) * 0x1p-31F;
            const float radius = x * x + y * y;
            if (radius < 1 && radius > 0) {
                const float scale = std::sqrt(-std::log(radius) / radius);
                return {x * scale, y * scale};
            }
        }
    }

private:
    static constexpr std::uint64_t step = 0x9E3779B97F4A7C15;

    static std::uint64_t mix(std::uint64_t z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    std::uint64_t state_;
};

/// Fisher-Yates from the top: for i = size - 1 down to 1, swap i with next() % (i + 1).
std::vector<std::int32_t> seeded_permutation(int size, std::uint64_t seed);

} // namespace gr::pnc::core
