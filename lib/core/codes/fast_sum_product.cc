#include "codes/fast_sum_product.h"

#include "codes/flush_denormals.h"

#include <limits>
#include <numeric>

namespace gr::pnc::core {
namespace {

using simd::cost_lanes;

/// Most frames well above the waterfall end within these.
constexpr int hard_sweeps = 4;

/// Of what the code's redundancy could make up for. A frame that lacks more is near the waterfall.
constexpr float clear_share = 0.6F;
constexpr int sampled_symbols = 128;

/// Of one symbol's state, in bits.
float entropy_of(const simd::Cost* row, int states)
{
    float total = 0;
    float mean_cost = 0;
    for (int state = 0; state < states; ++state) {
        const float nats = row[state] / simd::costs_a_nat;
        const float weight = std::exp(-nats);
        total += weight;
        mean_cost += weight * nats;
    }
    return (mean_cost / total + std::log(total)) * static_cast<float>(M_LOG2E);
}

} // namespace

FastSumProduct::FastSumProduct(const Code& code,
                               int states,
                               DecoderOptions options,
                               const std::vector<std::int32_t>& symbols,
                               int nodes)
    : SumProduct(code, states, options, nodes),
      width_(std::max(states, 4)),
      tile_(width_ * cost_lanes),
      evidence_(symbols.size() * width_),
      rows_((simd::cost_tiles(n_) + 1) * tile_),
      order_(symbols.size())
{
    require(options.schedule == Schedule::sweep, "the fast arithmetic has only the schedule sweep");
    const auto erasure = static_cast<std::int32_t>(simd::cost_tiles(n_) * cost_lanes);
    for (std::size_t slot = 0; slot < symbols.size(); ++slot) {
        const std::ptrdiff_t lane = slot % cost_lanes;
        order_[slot - lane + simd::row_of_lane(lane, width_)] =
            symbols[slot] < 0 ? erasure : symbols[slot];
    }
}

void FastSumProduct::load(const Alphabet& alphabet, const Observation& observation)
{
    checked_noise_var(observation.noise_var);
    [[maybe_unused]] const FlushDenormals flush;
    simd::costs_from_samples(alphabet, observation, n_, width_, rows_.data());
    arrange_evidence();
}

template <class Metric>
void FastSumProduct::load_metrics(Metric metric)
{
    std::vector<float> metrics(states_);
    for (int symbol = 0; symbol < n_; ++symbol) {
        for (int state = 0; state < states_; ++state) {
            metrics[state] = metric(symbol, state);
        }
        const float best = *std::min_element(metrics.begin(), metrics.end());
        const auto is_nan = [best](float each) { return std::isnan(each - best); };
        const bool is_erased = std::any_of(metrics.begin(), metrics.end(), is_nan);
        Cost* row = rows_.data() + std::ptrdiff_t{symbol} * width_;
        std::fill_n(row, width_, is_erased ? 0 : simd::most_cost);
        for (int state = 0; state < states_ && !is_erased; ++state) {
            const float cost = (metrics[state] - best) * simd::costs_a_nat;
            row[state] = static_cast<Cost>(std::lrint(std::min<float>(cost, simd::most_cost)));
        }
    }
    arrange_evidence();
}

void FastSumProduct::load(const Alphabet& alphabet, const float* logs)
{
    const auto& state_of = alphabet.state_of_label;
    std::vector<std::vector<int>> labels_of(states_);
    for (std::size_t label = 0; label < state_of.size(); ++label) {
        labels_of[state_of[label]].push_back(static_cast<int>(label));
    }
    load_metrics([&](int symbol, int state) {
        const float* row = logs + symbol * state_of.size();
        float sum = row[labels_of[state][0]];
        for (std::size_t i = 1; i < labels_of[state].size(); ++i) {
            const float other = row[labels_of[state][i]];
            // Two that are impossible have no difference.
            const float gap = other == sum ? 0 : std::abs(sum - other);
            sum = std::max(sum, other) + std::log1p(std::exp(-gap));
        }
        return -sum;
    });
}

void FastSumProduct::load(const LinearMap& masks, const float* llrs)
{
    load_metrics([&](int symbol, int state) {
        float sum = 0;
        for (std::size_t word = 0; word < masks.size(); ++word) {
            const float llr = llrs[word * n_ + symbol];
            if (parity(state & masks[word]) != 0 && !std::isnan(llr)) {
                sum += std::clamp(llr, -1e4F, 1e4F);
            }
        }
        return sum;
    });
}

void FastSumProduct::arrange_evidence()
{
    const auto tiles = static_cast<std::ptrdiff_t>(order_.size()) / cost_lanes;
    simd::tiles_from_rows(width_, rows_.data(), order_.data(), tiles, evidence_.data());

    float entropy = 0;
    for (std::ptrdiff_t i = 0; i < sampled_symbols; ++i) {
        entropy += entropy_of(rows_.data() + i * n_ / sampled_symbols * width_, states_);
    }
    const float redundancy = std::log2(static_cast<float>(states_)) * (n_ - k_) / n_;
    is_clear_ = entropy / sampled_symbols < clear_share * redundancy;
}

bool FastSumProduct::next_sweep_is_soft() { return ++sweeps_ > hard_sweeps || !is_clear_; }

void FastSumProduct::posteriors(float* out) const
{
    for (int index = 0; index < k_; ++index, out += states_) {
        for (int state = 0; state < states_; ++state) {
            out[state] = std::exp(cost_of(index, state) / -simd::costs_a_nat);
        }
        const float total = std::accumulate(out, out + states_, 0.F);
        std::for_each(out, out + states_, [total](float& p) { p /= total; });
    }
}

LinearMap FastSumProduct::masks_of(const std::vector<LinearMap>& maps)
{
    LinearMap masks;
    for (const LinearMap& map : maps) {
        for (const Mask mask : map) {
            if (mask != 0 && std::find(masks.begin(), masks.end(), mask) == masks.end()) {
                masks.push_back(mask);
            }
        }
    }
    return masks;
}

void FastSumProduct::parities(const std::uint8_t* states, int count, Mask mask, std::uint8_t* out)
{
    std::transform(states, states + count, out, [mask](std::uint8_t state) {
        std::uint8_t bits = state & mask;
        bits ^= bits >> 2;
        return static_cast<std::uint8_t>((bits ^ bits >> 1) & 1);
    });
}

} // namespace gr::pnc::core
