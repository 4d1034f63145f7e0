#pragma once

#include <cmath>
#include <complex>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

namespace gr::pnc::core {

using Sample = std::complex<float>;

/// Constellation points indexed by label. The first bit of a symbol is the label's highest.
using Points = std::vector<Sample>;

/// A GF(2)-linear function of a label: the XOR of the label bits that the mask selects.
using Mask = int;

/// One mask per output stream.
using LinearMap = std::vector<Mask>;

constexpr int max_states = 64;

/// Of one source that is mapped or demapped alone, on a square grid.
constexpr int max_grid_bits = 10;
constexpr int max_grid_points = 1 << max_grid_bits;

inline int parity(unsigned bits) { return __builtin_parity(bits); }

/// Throws std::invalid_argument, which Python sees as ValueError.
inline void require(bool condition, const std::string& cause)
{
    if (!condition) {
        throw std::invalid_argument(cause);
    }
}

/// Below the least, a squared distance over it could leave single precision and pass for an
/// erasure.
inline double checked_noise_var(double noise_var)
{
    require(noise_var > 0 && std::isfinite(noise_var), "noise_var must be finite and above 0");
    constexpr double least = 1e-24;
    return noise_var < least ? least : noise_var;
}

/// Bits per symbol of a constellation, whose size must be a power of two.
inline int label_bits(const Points& points, std::size_t most_points = max_states)
{
    const auto size = points.size();
    require(size != 0 && (size & (size - 1)) == 0 && size <= most_points,
            "a constellation needs 2, 4, 8, 16, 32 or 64 points, not " + std::to_string(size));
    return __builtin_ctz(static_cast<unsigned>(size));
}

/// A channel gain: one value per symbol, or one for the whole frame.
struct Gain {
    const Sample* values = nullptr;
    bool per_symbol = false;

    Sample operator[](std::size_t symbol) const { return values[per_symbol ? symbol : 0]; }
};

/// A received frame y = h_a x_a + h_b x_b + n, where E|n|^2 = noise_var.
struct Observation {
    const Sample* y = nullptr;
    Gain h_a;
    Gain h_b;
    double noise_var = 1;
};

} // namespace gr::pnc::core
