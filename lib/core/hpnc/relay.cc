#include "signals/labels.h"

#include <gnuradio/pnc/core/hpnc.h>
#include <gnuradio/pnc/core/mapper.h>

#include <numeric>

namespace gr::pnc::core {
namespace {

/// The bits of S_ar and then those of S_n, as masks on the joint label.
LinearMap masks_of(const HpncFormat& format, const std::vector<std::uint8_t>& table)
{
    const int mapped = format.bits_ab + format.bits_ba();
    LinearMap masks;
    for (int bit = format.bits_ar() - 1; bit >= 0; --bit) {
        masks.push_back(1 << (mapped + bit));
    }
    for (int bit = format.bits_n - 1; bit >= 0; --bit) {
        Mask mask = 0;
        for (int input = 0; input < mapped; ++input) {
            mask |= (table[1 << input] >> bit & 1) << input;
        }
        for (int pair = 0; pair < 1 << mapped; ++pair) {
            require(parity(mask & pair) == (table[pair] >> bit & 1),
                    "with a code, every map must be linear over GF(2)");
        }
        masks.push_back(mask);
    }
    return masks;
}

} // namespace

void HpncFormat::validate() const
{
    require(bits_ab >= 1 && bits_ba() >= 1 && bits_ar() >= 0 && bits_ra() >= 0 && bits_n >= 1 &&
                bits_n <= 6 && points_a.size() * points_b.size() <= max_states,
            "the constellations do not fit this split of bits");
    require(k >= 1 && k <= 1 << 22 && (!code || code->k() == k), "k must be from 1 to 2^22");
    require(!tables.empty() && tables.size() <= 256, "there must be from 1 to 256 maps");
    for (const auto& table : tables) {
        require(table.size() == points_b.size() << bits_ab &&
                    *std::max_element(table.begin(), table.end()) < 1 << bits_n,
                "a map does not fit this split of bits");
    }
}

MapHeader HpncFormat::header() const { return {static_cast<int>(tables.size()), k, n()}; }

int HpncFormat::choose_map(Sample h_a, Sample h_b) const
{
    const int count = static_cast<int>(tables.size());
    if (count == 1 || !std::isfinite(std::norm(h_a) + std::norm(h_b))) {
        return 0;
    }
    if (by_sector) {
        const double turns = std::arg(h_b * std::conj(h_a)) / (2 * M_PI);
        return static_cast<int>((turns + 1) * count) % count;
    }
    const int size = static_cast<int>(points_a.size() * points_b.size());
    const auto point = [&](int label) {
        return h_a * points_a[label >> bits_ba()] + h_b * points_b[label % points_b.size()];
    };
    std::vector<double> bounds(count);
    const int pairs = static_cast<int>(tables[0].size());
    for (int i = 0; i < size; ++i) {
        for (int j = 0; j < i; ++j) {
            const double x = std::norm(point(i) - point(j)) / 4;
            const double weight = x < 600 ? std::exp(-x) : 0;
            for (int map = 0; map < count; ++map) {
                bounds[map] += tables[map][i % pairs] != tables[map][j % pairs] ? weight : 0;
            }
        }
    }
    return static_cast<int>(std::min_element(bounds.begin(), bounds.end()) - bounds.begin());
}

HpncRelay::HpncRelay(HpncFormat format) : format_(std::move(format))
{
    format_.validate();
    if (format_.code) {
        RelayPlan plan = RelayPlan::full_state(format_.points_a, format_.points_b);
        plan.stages[0].maps.clear();
        for (const auto& table : format_.tables) {
            plan.stages[0].maps.push_back(masks_of(format_, table));
        }
        plan.map_numbers.resize(format_.tables.size());
        std::iota(plan.map_numbers.begin(), plan.map_numbers.end(), 1);
        decoder_ = std::make_unique<RelayDecoder>(format_.code, plan, format_.options);
    }
}

int HpncRelay::receive(const Observation& observation, std::uint8_t* words)
{
    if (decoder_) {
        return decoder_->decode(observation, words).map;
    }
    const auto scale = static_cast<float>(1 / std::sqrt(checked_noise_var(observation.noise_var)));
    const int k = format_.k;
    const int map = format_.choose_map(scale * observation.h_a[0], scale * observation.h_b[0]);
    const auto& table = format_.tables[map];
    const int mapped = format_.bits_ab + format_.bits_ba();
    const int bits = format_.bits_ar() + format_.bits_n;
    for (int i = 0; i < k; ++i) {
        const int label = nearest_label(format_.points_a, format_.points_b, observation, i);
        const int network = table[label & ((1 << mapped) - 1)];
        write_label((label >> mapped) << format_.bits_n | network, words, bits, k, i);
    }
    return map;
}

void HpncRelay::modulate(int map,
                         const std::uint8_t* network,
                         const std::uint8_t* to_a,
                         Sample* out) const
{
    const MapHeader header = format_.header();
    header.write(map + 1, out);
    const std::ptrdiff_t k = format_.k;
    const std::ptrdiff_t n = format_.n();
    const int base = format_.bits_ba();
    const int bits = base + format_.bits_ra();
    for (int slot = 0; slot < format_.slots(); ++slot) {
        std::vector<std::uint8_t> codewords(bits * n);
        for (int bit = 0; bit < bits; ++bit) {
            if (bit < base && slot * base + bit >= format_.bits_n) {
                continue;
            }
            const std::uint8_t* word = bit < base ? network + (slot * base + bit) * k
                                                  : to_a + (slot * (bits - base) + bit - base) * k;
            if (format_.code) {
                format_.code->encode(word, &codewords[bit * n]);
            } else {
                std::copy_n(word, k, &codewords[bit * n]);
            }
        }
        map_words(
            format_.points_relay, codewords.data(), format_.n(), out + header.length() + slot * n);
    }
}

} // namespace gr::pnc::core
