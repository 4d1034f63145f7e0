#pragma once

#include <gnuradio/pnc/core/binary_decoder.h>

namespace gr::pnc::core {

/// LLRs, log P(0)/P(1), of n BPSK symbols. What is not finite becomes 0.
void bpsk_llrs(const Sample* y, Gain h, double noise_var, int n, float* llrs);

enum class End : std::uint8_t { a, b };

/// A map's number, from 1, in a repeated simplex code of at least 64 n/k BPSK symbols. Two numbers
/// then differ in the energy of 32 information bits, so the header outlasts any code behind it.
class MapHeader
{
public:
    MapHeader(int maps, int k, int n);

    /// 0 where there is only one map.
    int length() const { return length_; }
    void write(int number, Sample* symbols) const;
    int read(const float* llrs) const;

private:
    float symbol(int number, int place) const;

    int maps_;
    int simplex_length_ = 1;
    int length_ = 0;
};

/// The relay's frame, all BPSK: the map's header, then one codeword per stream.
class BroadcastFormat
{
public:
    BroadcastFormat(CodePtr code, int bits_a, int bits_b);

    const CodePtr& code() const { return code_; }
    int bits_a() const { return bits_a_; }
    int bits_b() const { return bits_b_; }
    int streams() const { return std::max(bits_a_, bits_b_); }
    int map_count() const { return static_cast<int>(maps_.size()); }
    const LinearMap& map(int number) const;

    int header_length() const { return header_.length(); }
    int length() const { return header_length() + streams() * code_->n(); }

    /// From streams() * k bits to length() symbols.
    void modulate(int map_number, const std::uint8_t* bits, Sample* symbols) const;

    /// The likeliest map number, from header_length() LLRs.
    int read_header(const float* llrs) const { return header_.read(llrs); }

private:
    CodePtr code_;
    int bits_a_;
    int bits_b_;
    std::vector<LinearMap> maps_;
    MapHeader header_;
};

} // namespace gr::pnc::core
