#include "codes/fast_ra_decoder.h"
#include "codes/ra_decoder.h"

#include <gnuradio/pnc/core/ra_code.h>
#include <gnuradio/pnc/core/random.h>

namespace gr::pnc::core {

RaCode::RaCode(std::int64_t k, std::int64_t q, std::uint64_t seed)
{
    set_size(k, q);
    interleaver_ = seeded_permutation(k_ * q_, seed);
    find_sources();
}

RaCode::RaCode(std::int64_t k, std::int64_t q, const std::vector<std::int64_t>& interleaver)
{
    set_size(k, q);
    const std::string demand =
        "the interleaver must be a permutation of range(" + std::to_string(k * q) + "), but ";
    require(static_cast<std::int64_t>(interleaver.size()) == k * q,
            demand + "it has " + std::to_string(interleaver.size()) + " entries");
    std::vector<bool> seen(interleaver.size());
    for (const auto entry : interleaver) {
        const bool inside = entry >= 0 && entry < k * q;
        if (!inside || seen[entry]) {
            throw std::invalid_argument(demand + "it holds " + std::to_string(entry) +
                                        (inside ? " twice" : ""));
        }
        seen[entry] = true;
        interleaver_.push_back(static_cast<std::int32_t>(entry));
    }
    find_sources();
}

std::shared_ptr<RaCode> RaCode::for_packet(std::uint64_t number) const
{
    std::uint64_t digest = 0;
    for (const auto entry : interleaver_) {
        digest = digest * 1000003 + entry;
    }
    return std::make_shared<RaCode>(k_, q_, Random(digest, number).next());
}

void RaCode::set_size(std::int64_t k, std::int64_t q)
{
    require(q >= 2 && q <= max_q, "q must be from 2 to 64, not " + std::to_string(q));
    require(k >= 1, "k must be at least 1, not " + std::to_string(k));
    require(k <= max_n / q,
            "k = " + std::to_string(k) + " is too large: the limit of q * k is " +
                std::to_string(max_n));
    k_ = static_cast<int>(k);
    q_ = static_cast<int>(q);
}

void RaCode::find_sources()
{
    for (const auto entry : interleaver_) {
        source_.push_back(entry / q_);
    }
}

void RaCode::encode(const std::uint8_t* bits, std::uint8_t* codeword) const
{
    std::uint8_t sum = 0;
    for (const auto source : source_) {
        sum ^= bits[source];
        *codeword++ = sum & 1;
    }
}

std::unique_ptr<SumProduct> RaCode::decoder(int states, DecoderOptions options) const
{
    if (options.arithmetic == Arithmetic::fast) {
        return std::make_unique<FastRaDecoder>(*this, source_, states, options);
    }
    return std::make_unique<RaDecoder>(*this, source_, states, options);
}

} // namespace gr::pnc::core
