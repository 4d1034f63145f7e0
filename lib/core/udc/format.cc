#include <gnuradio/pnc/core/udc_format.h>

#include <algorithm>

namespace gr::pnc::core {

void UdcFormat::validate() const
{
    require(users() >= 2 && users() <= max_users, "a code must have from 2 to 256 users");
    require(points.size() == 2 || points.size() == 4, "the modulation must have 2 or 4 points");
    require(chips >= 1 && chips <= 64 && chips % label_bits(points) == 0,
            "a codeword must fill whole symbols, with at most 64 chips");
    for (int user = 0; user < users(); ++user) {
        require(size(user) >= 2 && size(user) <= erased, "a user must have from 2 to 255 words");
    }
    const std::int64_t longest = std::max({users(), word_symbols(), broadcast_symbols()});
    require(k >= 1 && k * longest <= 1 << 25 && std::int64_t{n()} * users() <= 1 << 25,
            "a frame is limited to 2^25 symbols of all users together; lower k");
    require(!recursive || (__builtin_popcount(chips) == 1 && tuples() == std::exp2(users()) &&
                           2 * users() <= (__builtin_ctz(chips) + 2) * chips),
            "these codebooks are not of the recursive construction");
    require(recursive || method != UdcMethod::recursion,
            "the recursion needs the recursive construction, on BPSK or Gray QPSK");
    require(tuples() <= max_search || (recursive && method != UdcMethod::search),
            "a search is limited to 65536 tuples of codewords; use fewer users, or the recursive "
            "construction with its own decoder");
}

double UdcFormat::tuples() const
{
    double product = 1;
    for (int user = 0; user < users(); ++user) {
        product *= size(user);
    }
    return product;
}

int UdcFormat::operand_bits() const
{
    unsigned largest = 1;
    for (int user = 0; user < users(); ++user) {
        largest = std::max<unsigned>(largest, size(user) - 1);
    }
    return users() == 2 ? chips : 32 - __builtin_clz(largest);
}

std::uint64_t UdcFormat::operand(int user, int index) const
{
    return users() == 2 ? codebooks[user][index] : index;
}

int UdcFormat::broadcast_symbols() const
{
    const int bits = (users() - 1) * operand_bits() + (soft ? 0 : 1);
    const int per_symbol = points.size() == 4 ? 2 : 1;
    return mode == UdcMode::af ? word_symbols() : (bits + per_symbol - 1) / per_symbol;
}

Sample UdcFormat::symbol(int user, int index, int position) const
{
    const int bits = points.size() == 4 ? 2 : 1;
    return points[codebooks[user][index] >> (chips - bits * (position + 1)) & (points.size() - 1)];
}

void UdcFormat::modulate(int user, const std::uint8_t* indices, Sample* symbols) const
{
    const int width = word_symbols();
    for (int word = 0; word < k; ++word) {
        if (indices[word] >= size(user)) {
            throw std::invalid_argument("an index lies outside the user's codebook");
        }
        for (int position = 0; position < width; ++position) {
            *symbols++ = symbol(user, indices[word], position);
        }
    }
}

} // namespace gr::pnc::core
