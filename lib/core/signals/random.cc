#include <gnuradio/pnc/core/random.h>

#include <numeric>

namespace gr::pnc::core {

std::vector<std::int32_t> seeded_permutation(int size, std::uint64_t seed)
{
    std::vector<std::int32_t> permutation(size);
    std::iota(permutation.begin(), permutation.end(), 0);
    Random random(seed);
    for (int i = size - 1; i > 0; --i) {
        std::swap(permutation[i], permutation[random.below(i + 1)]);
    }
    return permutation;
}

} // namespace gr::pnc::core
