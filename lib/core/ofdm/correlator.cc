#include "ofdm/fft.h"
#include "simd/samples.h"

#include <gnuradio/pnc/core/preamble_search.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::pnc::core {
namespace {

/// Of a match whose mean is 1 without a preamble. OFDM data, ours or foreign, pass it about once
/// in 10^10 positions.
constexpr float threshold = 36;

/// A product x[i] conj(x[i - lag]) keeps its shape at any carrier offset. It is noisier than x, so
/// several lags are summed, and a match only makes its position a candidate.
constexpr std::array<int, 3> lags{5, 11, 19};
constexpr float candidate_threshold = 15;
constexpr std::size_t most_candidates = 4;

/// Zeros in the first `lag` places.
void differences(const Sample* x, int count, int lag, Sample* out)
{
    std::fill_n(out, lag, 0);
    simd::multiply_conjugate(x + lag, x, count - lag, out + lag);
}

/// Adds the powers of a filter's output to `sums`, and returns how many are above the limit.
int add_matches(const Sample* spectrum,
                const std::vector<Sample>& filter,
                Fft& work,
                float limit,
                std::vector<float>& sums)
{
    simd::multiply_conjugate(spectrum, filter.data(), work.size, work.in);
    work.backward();
    return simd::add_powers(work.out, static_cast<int>(sums.size()), limit, sums.data());
}

int size_of(const std::vector<Sample>& samples) { return static_cast<int>(samples.size()); }

} // namespace

Correlator::Correlator(std::vector<std::vector<Sample>> references,
                       std::vector<int> groups,
                       int step)
    : references_(std::move(references)), groups_(std::move(groups)), step_(step)
{
    require(!groups_.empty() && groups_.size() == references_.size() && step >= 1,
            "every reference needs a group");
    for (const auto& reference : references_) {
        require(size_of(reference) > 2 * lags.back(), "a reference is too short");
        length_ = std::max(length_, size_of(reference));
    }
    size_ = Fft::good_size(step + length_);
    window_ = std::make_shared<Fft>(size_);
    work_ = std::make_shared<Fft>(size_);
    tune(0);
}

Correlator::Spectrum Correlator::matched_filter(const std::vector<Sample>& reference) const
{
    Fft fft(size_);
    const float energy = simd::dot(reference.data(), reference.data(), size_of(reference)).real();
    const float scale = 1 / (std::sqrt(energy) * static_cast<float>(size_));
    std::transform(reference.begin(), reference.end(), fft.in, [=](Sample x) { return x * scale; });
    fft.forward();
    return {fft.out, fft.out + size_};
}

void Correlator::tune(double offset)
{
    offset_ = offset;
    max_offset_ = 0;
    tuned_.clear();
    for (const auto& reference : references_) {
        auto shifted = tone(offset, size_of(reference));
        simd::multiply(shifted.data(), reference.data(), size_of(reference), shifted.data());
        tuned_.push_back(matched_filter(shifted));
    }
}

void Correlator::widen(double max_offset)
{
    require(max_offset >= 0 && max_offset <= 0.5, "an offset is at most half the sample rate");
    tune(0);
    max_offset_ = max_offset;
    for (auto index = differential_.size(); index < references_.size() * lags.size(); ++index) {
        const auto& reference = references_[index / lags.size()];
        const int lag = lags[index % lags.size()];
        std::vector<Sample> products(reference.size());
        differences(reference.data(), size_of(reference), lag, products.data());
        // A tone's products are a constant.
        const Sample mean = std::accumulate(products.begin(), products.end(), Sample()) /
                            static_cast<float>(size_of(products) - lag);
        std::for_each(products.begin() + lag, products.end(), [mean](Sample& x) { x -= mean; });
        differential_.push_back(matched_filter(products));
    }
}

std::vector<Peak> Correlator::scan(const History& history)
{
    const std::int64_t first = history.end() - step_ - length_;
    if (first + step_ <= resting_until_ && best_.empty()) {
        return {};
    }
    std::vector<Peak> hits;
    if (max_offset_ > 0) {
        scan_wide(history, first, hits);
    } else {
        scan_tuned(history, first, hits);
    }
    std::stable_sort(
        hits.begin(), hits.end(), [](auto& x, auto& y) { return x.position < y.position; });

    std::vector<Peak> found;
    for (const Peak& hit : hits) {
        const auto best = best_.find(groups_[hit.reference]);
        if (best != best_.end() && hit.position > best->second.position + length_) {
            found.push_back(best->second);
        } else if (best != best_.end() && best->second.strength >= hit.strength) {
            continue;
        }
        best_[groups_[hit.reference]] = refined(history, hit);
    }
    for (auto best = best_.begin(); best != best_.end();) {
        if (first + step_ > best->second.position + length_) {
            found.push_back(best->second);
            best = best_.erase(best);
        } else {
            ++best;
        }
    }
    return found;
}

void Correlator::scan_tuned(const History& history, std::int64_t first, std::vector<Peak>& hits)
{
    Fft& window = *window_;
    std::copy_n(history.levelled(first, step_ + length_), step_ + length_, window.in);
    window.forward();
    std::vector<float> match(step_);
    for (int reference = 0; reference < static_cast<int>(tuned_.size()); ++reference) {
        std::fill(match.begin(), match.end(), 0);
        int left = add_matches(window.out, tuned_[reference], *work_, threshold, match);
        for (int place = 0; left > 0; ++place) {
            if (match[place] > threshold) {
                const float strength = match[place] / size_of(references_[reference]);
                hits.push_back({first + place, reference, strength, offset_});
                --left;
            }
        }
    }
}

void Correlator::scan_wide(const History& history, std::int64_t first, std::vector<Peak>& hits)
{
    Fft& window = *window_;
    const Sample* samples = history.levelled(first, step_ + length_);
    std::map<int, std::vector<float>> matches;
    for (std::size_t lag = 0; lag < lags.size(); ++lag) {
        differences(samples, step_ + length_, lags[lag], window.in);
        window.forward();
        for (int reference = 0; reference < static_cast<int>(groups_.size()); ++reference) {
            if (groups_[reference] == 0) {
                auto& match = matches.try_emplace(reference, step_).first->second;
                const auto& filter = differential_[reference * lags.size() + lag];
                add_matches(window.out, filter, *work_, candidate_threshold, match);
            }
        }
    }
    for (const auto& [reference, match] : matches) {
        std::vector<std::pair<float, int>> candidates;
        for (int place = 0; place < step_; ++place) {
            if (match[place] > candidate_threshold) {
                candidates.emplace_back(match[place], place);
            }
        }
        std::sort(candidates.rbegin(), candidates.rend());
        candidates.resize(std::min(candidates.size(), most_candidates));
        for (const auto& candidate : candidates) {
            const Peak peak = best_offset(history, first + candidate.second, reference);
            if (peak.strength * size_of(references_[reference]) > threshold) {
                hits.push_back(peak);
            }
        }
    }
}

// At the right position, samples times the conjugate preamble are a tone at the offset.
Peak Correlator::best_offset(const History& history, std::int64_t position, int reference) const
{
    const Sample* known = references_[reference].data();
    const int length = size_of(references_[reference]);
    Fft fft(Fft::good_size(3 * length));
    simd::multiply_conjugate(history.levelled(position, length), known, length, fft.in);
    fft.forward();
    const auto [offset, power] = fft.peak(static_cast<int>(max_offset_ * fft.size) + 1);
    return {position, reference, power / simd::dot(known, known, length).real() / length, offset};
}

// By how far the preamble's second half has turned against its first.
Peak Correlator::refined(const History& history, Peak peak) const
{
    const int half = size_of(references_[peak.reference]) / 2;
    const Sample* samples = history.levelled(peak.position, 2 * half);
    auto known = tone(peak.offset, 2 * half);
    simd::multiply(known.data(), references_[peak.reference].data(), 2 * half, known.data());
    const Sample early = simd::dot(samples, known.data(), half);
    const Sample late = simd::dot(samples + half, known.data() + half, half);
    peak.offset += std::arg(late * std::conj(early)) / (2 * M_PI * half);
    return peak;
}

} // namespace gr::pnc::core
