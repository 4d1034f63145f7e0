#pragma once

#include <gnuradio/pnc/core/code.h>

namespace gr::pnc::core {

/// Repeat-accumulate code: c[i] = c[i-1] xor repeat(u, q)[interleaver[i]], with c[-1] = 0.
class RaCode : public Code
{
public:
    static constexpr int max_q = 64;
    static constexpr int max_n = 1 << 22;

    RaCode(std::int64_t k, std::int64_t q, std::uint64_t seed);
    RaCode(std::int64_t k, std::int64_t q, const std::vector<std::int64_t>& interleaver);

    int k() const override { return k_; }
    int n() const override { return k_ * q_; }
    int q() const { return q_; }
    const std::vector<std::int32_t>& interleaver() const { return interleaver_; }

    void encode(const std::uint8_t* bits, std::uint8_t* codeword) const override;
    std::unique_ptr<SumProduct> decoder(int states, DecoderOptions options) const override;

    /// The same code with an interleaver that follows from this one's and the packet's number.
    std::shared_ptr<RaCode> for_packet(std::uint64_t number) const;

private:
    void set_size(std::int64_t k, std::int64_t q);
    void find_sources();

    int k_ = 0;
    int q_ = 0;
    std::vector<std::int32_t> interleaver_;
    std::vector<std::int32_t> source_; ///< the information bit that enters at each position
};

} // namespace gr::pnc::core
