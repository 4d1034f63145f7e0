#include <gnuradio/pnc/core/broadcast.h>
#include <gnuradio/pnc/core/network_map.h>

#include <cmath>
#include <limits>

namespace gr::pnc::core {
namespace {

constexpr int header_symbols_per_rate = 64;

float bpsk(int bit) { return static_cast<float>(1 - 2 * bit); }

} // namespace

void bpsk_llrs(const Sample* y, Gain h, double noise_var, int n, float* llrs)
{
    const auto scale = static_cast<float>(4 / checked_noise_var(noise_var));
    // One loop for each kind of gain, so that the compiler can vectorise both.
    const auto weigh = [=](auto gain_at) {
        for (int i = 0; i < n; ++i) {
            const Sample gain = gain_at(i);
            const float llr = scale * (y[i].real() * gain.real() + y[i].imag() * gain.imag());
            llrs[i] = std::isfinite(llr) ? llr : 0;
        }
    };
    if (h.per_symbol) {
        weigh([gains = h.values](int i) { return gains[i]; });
    } else {
        weigh([gain = h[0]](int) { return gain; });
    }
}

MapHeader::MapHeader(int maps, int k, int n) : maps_(maps)
{
    if (maps > 1 && k > 0) {
        while (simplex_length_ + 1 < maps) {
            simplex_length_ = 2 * simplex_length_ + 1;
        }
        const int least = header_symbols_per_rate * ((n + k - 1) / k);
        length_ = (least + simplex_length_ - 1) / simplex_length_ * simplex_length_;
    }
}

float MapHeader::symbol(int number, int place) const
{
    return bpsk(parity((number - 1) & (place % simplex_length_ + 1)));
}

void MapHeader::write(int number, Sample* symbols) const
{
    for (int i = 0; i < length_; ++i) {
        symbols[i] = symbol(number, i);
    }
}

int MapHeader::read(const float* llrs) const
{
    int best = 1;
    double best_score = std::numeric_limits<double>::lowest();
    for (int number = 1; number <= maps_; ++number) {
        double score = 0;
        for (int i = 0; i < length_; ++i) {
            score += llrs[i] * symbol(number, i);
        }
        if (score > best_score) {
            best_score = score;
            best = number;
        }
    }
    return best;
}

BroadcastFormat::BroadcastFormat(CodePtr code, int bits_a, int bits_b)
    : code_(std::move(code)),
      bits_a_(bits_a),
      bits_b_(bits_b),
      maps_(linear_maps(bits_a, bits_b)),
      header_(map_count(), code_ ? code_->k() : 0, code_ ? code_->n() : 0)
{
    require(code_ != nullptr, "a broadcast needs a code");
}

const LinearMap& BroadcastFormat::map(int number) const
{
    require(number >= 1 && number <= map_count(),
            "there is no map number " + std::to_string(number));
    return maps_[number - 1];
}

void BroadcastFormat::modulate(int map_number, const std::uint8_t* bits, Sample* symbols) const
{
    const std::size_t words = map(map_number).size();
    header_.write(map_number, symbols);
    symbols += header_length();
    std::vector<std::uint8_t> codeword(code_->n());
    for (std::size_t word = 0; word < words; ++word) {
        code_->encode(bits + word * code_->k(), codeword.data());
        symbols = std::transform(codeword.begin(), codeword.end(), symbols, bpsk);
    }
}

} // namespace gr::pnc::core
