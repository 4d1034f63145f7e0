#include "signals/labels.h"

#include <gnuradio/pnc/core/hpnc.h>

#include <numeric>

namespace gr::pnc::core {
namespace {

constexpr Sample silent;
constexpr double impossible = -1e30;

/// The part of a broadcast from a symbol on, as one source's signal.
Observation from_symbol(const Observation& seen, std::ptrdiff_t first)
{
    const Gain gain{seen.h_a.values + (seen.h_a.per_symbol ? first : 0), seen.h_a.per_symbol};
    return {seen.y + first, gain, {&silent, false}, seen.noise_var};
}

double log_sum(double x, double y)
{
    return std::max(x, y) + std::log1p(std::exp(-std::abs(x - y)));
}

/// The LLR of each of the lowest `bits` bits of a label, from log-likelihoods by label.
void write_llrs(const std::vector<double>& metrics, int bits, float* words, int k, int i)
{
    for (int word = 0; word < bits; ++word) {
        std::array<double, 2> sums{impossible, impossible};
        for (std::size_t label = 0; label < metrics.size(); ++label) {
            double& sum = sums[label >> (bits - 1 - word) & 1];
            sum = log_sum(sum, metrics[label]);
        }
        const auto llr = static_cast<float>(sums[0] - sums[1]);
        words[word * k + i] = std::isfinite(llr) ? llr : 0;
    }
}

} // namespace

HpncEnd::HpncEnd(HpncFormat format, End end) : format_(std::move(format)), end_(end)
{
    format_.validate();
    if (format_.code) {
        const int states = static_cast<int>(format_.points_relay.size());
        Stage stage{{format_.points_relay, {0}, states, std::vector<std::uint8_t>(states)}, {{}}};
        std::iota(stage.alphabet.state_of_label.begin(), stage.alphabet.state_of_label.end(), 0);
        const int lowest = end == End::a ? 0 : format_.bits_ra();
        for (int bit = label_bits(format_.points_relay) - 1; bit >= lowest; --bit) {
            stage.maps[0].push_back(1 << bit);
        }
        decoder_ =
            std::make_unique<RelayDecoder>(format_.code, RelayPlan{{stage}, {1}}, format_.options);
    }
}

int HpncEnd::network_symbol(int map, int own, int other) const
{
    const int size_b = static_cast<int>(format_.points_b.size());
    return format_.tables.at(map).at(end_ == End::a ? own * size_b + other : other * size_b + own);
}

int HpncEnd::invert(int map, int own, int network) const
{
    const auto misfit = [&](int other) {
        return __builtin_popcount(network_symbol(map, own, other) ^ network);
    };
    int best = 0;
    for (int other = 1; other < 1 << other_words(); ++other) {
        best = misfit(other) < misfit(best) ? other : best;
    }
    return best;
}

int HpncEnd::read_map(const Observation& seen) const
{
    const MapHeader header = format_.header();
    std::vector<float> llrs(header.length());
    bpsk_llrs(seen.y, seen.h_a, seen.noise_var, header.length(), llrs.data());
    return header.read(llrs.data()) - 1;
}

void HpncEnd::decide(const Observation& seen,
                     const std::uint8_t* own,
                     std::uint8_t* other,
                     std::uint8_t* from_relay)
{
    const int k = format_.k;
    const int base = format_.bits_ba();
    const int extra = format_.bits_ra();
    const Points nobody{0};
    std::vector<std::uint8_t> network(format_.slots() * base * k);
    std::vector<std::uint8_t> words((base + extra) * k);
    for (int slot = 0; slot < format_.slots(); ++slot) {
        const auto part = from_symbol(seen, format_.header().length() + slot * format_.n());
        if (decoder_) {
            decoder_->decode(part, words.data());
        }
        for (int i = 0; !decoder_ && i < k; ++i) {
            const int label = nearest_label(format_.points_relay, nobody, part, i);
            write_label(label, words.data(), base + extra, k, i);
        }
        std::copy_n(words.data(), base * k, &network[slot * base * k]);
        if (relay_words() != 0) {
            std::copy_n(words.data() + base * k, extra * k, from_relay + slot * extra * k);
        }
    }
    const int map = read_map(seen);
    const int known = own_words();
    const int wanted = other_words();
    std::vector<int> inverse(1 << (known + format_.bits_n));
    for (int entry = 0; entry < static_cast<int>(inverse.size()); ++entry) {
        inverse[entry] = invert(map, entry >> format_.bits_n, entry % (1 << format_.bits_n));
    }
    for (int i = 0; i < k; ++i) {
        const int entry = read_label(own, known, k, i) << format_.bits_n |
                          read_label(network.data(), format_.bits_n, k, i);
        write_label(inverse[entry], other, wanted, k, i);
    }
}

void HpncEnd::weigh(const Observation& seen,
                    const std::uint8_t* own,
                    float* other,
                    float* from_relay) const
{
    require(!decoder_, "soft output is for the uncoded scheme");
    const int k = format_.k;
    const int base = format_.bits_ba();
    const int extra = format_.bits_ra();
    const int slots = format_.slots();
    const int first = format_.header().length();
    const int map = read_map(seen);
    std::vector<double> by_label(format_.points_relay.size());
    std::vector<double> by_other(1 << other_words());
    for (int i = 0; i < k; ++i) {
        const int known = read_label(own, own_words(), k, i);
        std::fill(by_other.begin(), by_other.end(), 0);
        for (int slot = 0; slot < slots; ++slot) {
            const int place = first + slot * k + i;
            for (std::size_t label = 0; label < by_label.size(); ++label) {
                const Sample noise = seen.y[place] - seen.h_a[place] * format_.points_relay[label];
                by_label[label] = -std::norm(noise) / checked_noise_var(seen.noise_var);
            }
            if (relay_words() != 0) {
                write_llrs(by_label, extra, from_relay + slot * extra * k, k, i);
            }
            for (int guess = 0; guess < static_cast<int>(by_other.size()); ++guess) {
                const int padded = network_symbol(map, known, guess)
                                   << (slots * base - format_.bits_n);
                const int cluster = (padded >> ((slots - 1 - slot) * base)) % (1 << base);
                const auto members = by_label.begin() + (cluster << extra);
                by_other[guess] +=
                    std::accumulate(members, members + (1 << extra), impossible, log_sum);
            }
        }
        write_llrs(by_other, other_words(), other, k, i);
    }
}

} // namespace gr::pnc::core
