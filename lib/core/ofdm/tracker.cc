#include "ofdm/tracker.h"

#include "ofdm/fft.h"
#include "simd/samples.h"

#include <algorithm>
#include <array>

namespace gr::pnc::core {
namespace {

constexpr double max_clock_offset = 60e-6;

/// Of the carrier, in cycles per sample and per symbol. Further out, the pilots' walk across the
/// band makes another path look like another offset.
constexpr double max_offset = 6e-4;
constexpr double max_spin = 0.08;

/// Variance in rad^2 that the common phase is expected to gain with each sample.
constexpr double phase_walk = 0.003 / 80;

/// Locked oscillators walk far less, so the last fit also tries these shares of it.
constexpr std::array calmer_walks{1. / 16, 1. / 256, 1. / 4096};

/// A shorter burst cannot show which walk is the true one.
constexpr int least_judged_symbols = 32;

/// The walk is measured over so many symbols, which is more than the phase is smoothed over.
constexpr int walk_span = 8;

/// Fading is taken to be linear over this many samples.
constexpr int fading_span = 2080;

/// The share of its phase that a symbol takes over from each neighbour.
constexpr float smooth_phase = 0.6F;

constexpr float tiny = 1e-30F;

float power_of(Sample x) { return x.real() * x.real() + x.imag() * x.imag(); }

/// The response within the prefix that is nearest to sums / weights, by weighted least squares.
std::vector<Sample> project(const Numerology& numerology,
                            const std::vector<Sample>& sums,
                            const std::vector<float>& weights)
{
    const int used = numerology.used();
    const int size = static_cast<int>(numerology.basis.size()) / used;
    const auto row = [&](int index) { return &numerology.basis[index * used]; };
    const float scale = 1 / (*std::max_element(weights.begin(), weights.end()) + tiny);

    // Cholesky's factor of the normal equations, with the forward substitution alongside.
    std::vector<Sample> factor(size * size);
    std::vector<Sample> solution(size);
    std::vector<Sample> weighted(used);
    for (int i = 0; i < size; ++i) {
        for (int f = 0; f < used; ++f) {
            weighted[f] = row(i)[f] * (weights[f] * scale);
        }
        Sample* own = &factor[i * size];
        for (int j = 0; j <= i; ++j) {
            Sample value = simd::dot(row(j), weighted.data(), used);
            for (int k = 0; k < j; ++k) {
                value -= own[k] * std::conj(factor[j * size + k]);
            }
            own[j] = j < i ? value / factor[j * size + j].real()
                           : std::sqrt(std::max(value.real(), 0.F) + 1e-6F);
        }
        solution[i] = simd::dot(sums.data(), row(i), used) * scale;
        for (int k = 0; k < i; ++k) {
            solution[i] -= own[k] * solution[k];
        }
        solution[i] /= own[i].real();
    }
    std::vector<Sample> response(used);
    for (int i = size - 1; i >= 0; --i) {
        for (int k = i + 1; k < size; ++k) {
            solution[i] -= std::conj(factor[k * size + i]) * solution[k];
        }
        const Sample part = solution[i] /= factor[i * size + i].real();
        for (int f = 0; f < used; ++f) {
            response[f] += part * row(i)[f];
        }
    }
    return response;
}

/// For each symbol the sum of the others, weighed by `kept` to the power of their distance. That
/// two-sided exponential average is Wiener's filter for a random walk.
std::vector<Sample> neighbours(const std::vector<Sample>& values, float kept)
{
    std::vector<Sample> sums(values.size());
    Sample earlier;
    Sample later;
    for (std::size_t t = 0, back = values.size() - 1; t < values.size(); ++t, --back) {
        sums[t] += earlier;
        sums[back] += later;
        earlier = kept * (earlier + values[t]);
        later = kept * (later + values[back]);
    }
    return sums;
}

/// How well each symbol's phase is foretold by the others alone.
double agreement(const std::vector<Sample>& values, float kept)
{
    const std::vector<Sample> others = neighbours(values, kept);
    double sum = 0;
    for (std::size_t t = 0; t < values.size(); ++t) {
        sum += (values[t] * std::conj(others[t])).real() / std::sqrt(power_of(others[t]) + tiny);
    }
    return sum;
}

float drift_limit(const Numerology& numerology)
{
    return 2 * M_PI * max_clock_offset * numerology.symbol_length() / numerology.carriers;
}

} // namespace

Tracker::Tracker(const Numerology& numerology,
                 const std::vector<Sample>& grid,
                 const KnownCells& known)
    : numerology_(numerology),
      known_(known),
      used_(numerology.used()),
      symbols_(static_cast<int>(grid.size()) / used_),
      cells_(static_cast<int>(known.values.size())),
      knot_spacing_(std::max(fading_span / numerology.symbol_length(), 13)),
      seen_(cells_),
      expected_(cells_),
      levers_(cells_),
      weights_(cells_),
      steady_(symbols_, 1),
      phase_(steady_)
{
    float total = 0;
    for (int i = 0; i < cells_; ++i) {
        const float power = power_of(known.values[i]);
        seen_[i] =
            grid[known.symbol[i] * used_ + known.carrier[i]] * std::conj(known.values[i]) / power;
        centre_ += power * known.symbol[i];
        total += power;
    }
    centre_ /= total;
    // A lean burst has half of the pilots. The last symbol shows that, unless it is another's.
    float last_energy = 0;
    for (int i = cells_ - 1; i >= known.training && known.symbol[i] == symbols_ - 1; --i) {
        last_energy += power_of(known.values[i]);
    }
    if (last_energy > 0) {
        pilot_share_ = std::min(pilot_share_, last_energy / used_);
    }
    for (int i = 0; i < cells_; ++i) {
        levers_[i] = (known.symbol[i] - centre_) * numerology.frequency(known.carrier[i]);
    }
    straight_ = seen_;
}

void Tracker::weigh(const Noise& noise)
{
    for (int i = 0; i < cells_; ++i) {
        weights_[i] = power_of(known_.values[i]) / noise.at(known_.symbol[i], known_.carrier[i]);
    }
}

void Tracker::straighten(float drift)
{
    drift_ = drift;
    simd::turn(levers_.data(), -drift, cells_, straight_.data());
    simd::multiply(straight_.data(), seen_.data(), cells_, straight_.data());
}

void Tracker::expect()
{
    for (int i = 0; i < cells_; ++i) {
        const int f = known_.carrier[i];
        expected_[i] = response_[f];
        if (!fading_.empty()) {
            const int knot = known_.symbol[i] / knot_spacing_;
            const float later = static_cast<float>(known_.symbol[i]) / knot_spacing_ - knot;
            expected_[i] += (1 - later) * fading_[knot][f] + later * fading_[knot + 1][f];
        }
    }
}

inline Sample Tracker::error(int cell) const
{
    return straight_[cell] * std::conj(phase_[known_.symbol[cell]]) - expected_[cell];
}

void Tracker::fit_training(const Noise& noise)
{
    weigh(noise);
    fit_response(known_.training);
}

void Tracker::fit_response(int cells)
{
    std::vector<Sample> sums(used_);
    std::vector<float> weights(used_);
    for (int i = 0; i < cells; ++i) {
        sums[known_.carrier[i]] += weights_[i] * straight_[i] * std::conj(phase_[known_.symbol[i]]);
        weights[known_.carrier[i]] += weights_[i];
    }
    response_ = project(numerology_, sums, weights);
    expect();
}

// The drifts tried are 2 rad apart at the band's edge and the burst's end.
void Tracker::align(const Noise& noise)
{
    const float step = 4.F / static_cast<float>(symbols_ * used_);
    const int reach = static_cast<int>(std::lround(drift_limit(numerology_) / step));
    Fft fft(Fft::good_size(std::max(4 * symbols_, 256)));
    const auto widest = static_cast<int>(
        fft.size * std::min(max_offset * numerology_.symbol_length(), max_spin) + 1);
    float most = -1;
    float best_drift = 0;
    for (int index = -reach; index <= reach; ++index) {
        straighten(step * index);
        std::fill_n(fft.in, symbols_, 0);
        for (int i = 0; i < cells_; ++i) {
            fft.in[known_.symbol[i]] += weights_[i] * straight_[i] * std::conj(expected_[i]);
        }
        fft.forward();
        if (const auto [frequency, power] = fft.peak(widest); power > most) {
            most = power;
            best_drift = drift_;
            spin_ = 2 * M_PI * frequency;
        }
    }
    straighten(best_drift);
    phase_ = steady_ = tone(spin_ / (2 * M_PI), symbols_);
    fit_training(noise);
}

void Tracker::refine(const Noise& noise)
{
    weigh(noise);
    if (fading_.empty()) {
        fit_phase(noise);
        fit_response(cells_);
        fit_drift();
    } else {
        fit_fading();
        fit_phase(noise);
    }
}

std::vector<Sample> Tracker::common_phasors() const
{
    std::vector<Sample> common(symbols_);
    for (int i = 0; i < cells_; ++i) {
        common[known_.symbol[i]] += weights_[i] * straight_[i] * std::conj(expected_[i]);
    }
    simd::multiply_conjugate(common.data(), steady_.data(), symbols_, common.data());
    return common;
}

float Tracker::kept_share(const Noise& noise, double walk) const
{
    double pilots_snr = 0;
    for (int f = 0; f < used_; ++f) {
        pilots_snr += power_of(response_[f]) / noise.by_carrier[f] * pilot_share_;
    }
    const double ratio = std::min(2 * pilots_snr * walk * numerology_.symbol_length(), 1e3);
    return std::min<float>(1 + ratio / 2 - std::sqrt(ratio + ratio * ratio / 4), 0.98F);
}

void Tracker::fit_phase(const Noise& noise)
{
    set_phase(common_phasors(), std::max(kept_share(noise, phase_walk), smooth_phase));
}

void Tracker::finish(const Noise& noise)
{
    const std::vector<Sample> common = common_phasors();
    float best = kept_share(noise, phase_walk);
    if (symbols_ >= least_judged_symbols) {
        double most = agreement(common, best);
        for (const double share : calmer_walks) {
            const float kept = kept_share(noise, share * phase_walk);
            const double agreed = agreement(common, kept);
            if (agreed <= most) {
                break;
            }
            most = agreed;
            best = kept;
        }
    }
    set_phase(common, best);
}

double Tracker::walk() const
{
    if (symbols_ < least_judged_symbols) {
        return 0;
    }
    double sum = 0;
    for (int t = walk_span; t < symbols_; ++t) {
        const Sample now = phase_[t] * std::conj(steady_[t]);
        sum += power_of(now - phase_[t - walk_span] * std::conj(steady_[t - walk_span]));
    }
    return sum / (symbols_ - walk_span) / walk_span / numerology_.symbol_length();
}

void Tracker::set_phase(const std::vector<Sample>& common, float kept)
{
    phase_share_ = (1 - kept) / (1 + kept);
    const std::vector<Sample> others = neighbours(common, kept);
    for (int t = 0; t < symbols_; ++t) {
        const Sample both = common[t] + others[t];
        const float power = power_of(both);
        phase_[t] = power > tiny ? steady_[t] * both / std::sqrt(power) : steady_[t];
    }
}

void Tracker::fit_drift()
{
    float slope = 0;
    float curvature = tiny;
    for (int i = 0; i < cells_; ++i) {
        slope += weights_[i] * levers_[i] * (error(i) * std::conj(expected_[i])).imag();
        curvature += weights_[i] * levers_[i] * levers_[i] * power_of(expected_[i]);
    }
    const float limit = 2 * drift_limit(numerology_);
    straighten(std::clamp(drift_ + slope / curvature, -limit, limit));
}

// Noise differs from one visit of a pilot to a carrier to the next. An error of the model does not.
bool Tracker::allow_fading(const Noise& noise)
{
    weigh(noise);
    std::vector<Sample> previous(used_);
    float alike = 0;
    float total = tiny;
    float weight = tiny;
    for (int i = known_.training; i < cells_; ++i) {
        const Sample scaled = error(i) * std::sqrt(weights_[i]);
        alike += (scaled * std::conj(previous[known_.carrier[i]])).real();
        total += power_of(previous[known_.carrier[i]] = scaled);
        weight += weights_[i];
    }
    const int pairs = cells_ - known_.training - used_;
    if (pairs < used_ || alike / total < 0.03F + 2.5F / std::sqrt(static_cast<float>(pairs))) {
        return false;
    }
    fading_power_ = alike / weight;
    const float power = simd::dot(response_.data(), response_.data(), used_).real() / used_;
    if (fading_power_ > 0.02F * power) {
        // The phase has been chasing what one response could not explain.
        phase_ = steady_;
        fit_response(cells_);
        fading_power_ += power;
    }
    fading_.assign(symbols_ / knot_spacing_ + 2, Response(used_));
    return true;
}

// One of Jacobi's steps toward the best linear spline, each knot held back by the prior.
void Tracker::fit_fading()
{
    const float prior = numerology_.basis.size() / (fading_power_ * used_ * used_ + tiny);
    std::vector<Response> sums(fading_.size(), Response(used_));
    std::vector<std::vector<float>> weights(fading_.size(), std::vector<float>(used_, prior));
    for (int i = 0; i < cells_; ++i) {
        const int knot = known_.symbol[i] / knot_spacing_;
        const float later = static_cast<float>(known_.symbol[i]) / knot_spacing_ - knot;
        for (const auto& [side, share] : {std::pair(knot, 1 - later), std::pair(knot + 1, later)}) {
            sums[side][known_.carrier[i]] += share * weights_[i] * error(i);
            weights[side][known_.carrier[i]] += share * weights_[i];
        }
    }
    for (std::size_t knot = 0; knot < fading_.size(); ++knot) {
        for (int f = 0; f < used_; ++f) {
            sums[knot][f] += (weights[knot][f] - prior) * fading_[knot][f];
        }
        fading_[knot] = project(numerology_, sums[knot], weights[knot]);
    }
    expect();
}

void Tracker::add_residuals(bool training_only, std::vector<Residual>& residuals) const
{
    const int cells = training_only ? known_.training : cells_;
    const float responses = training_only ? 1 : std::max(1.F, 0.8F * fading_.size());
    const float phases = training_only ? 0 : phase_share_ * symbols_ / 2;
    const float absorbed = responses * numerology_.basis.size() / used_ + phases;
    const float scale = 1 / std::max(1 - absorbed / cells, 0.4F);
    for (int i = 0; i < cells; ++i) {
        const float energy = scale * power_of(known_.values[i]) * power_of(error(i));
        residuals.push_back({known_.symbol[i], known_.carrier[i], energy});
    }
}

void Tracker::gains(std::vector<Sample>& grid) const
{
    std::vector<float> frequencies(used_);
    for (int f = 0; f < used_; ++f) {
        frequencies[f] = numerology_.frequency(f);
    }
    Response slope(used_);
    Response step(used_);
    simd::turn(frequencies.data(), drift_, used_, step.data());
    Response now = response_;
    for (int t = 0; t < symbols_; ++t) {
        const int knot = t / knot_spacing_;
        const float later = static_cast<float>(t) / knot_spacing_ - knot;
        for (int f = 0; !fading_.empty() && f < used_; ++f) {
            now[f] = response_[f] + (1 - later) * fading_[knot][f] + later * fading_[knot + 1][f];
        }
        // Afresh now and then, before rounding adds up.
        if (t % 64 == 0) {
            simd::turn(frequencies.data(), drift_ * (t - centre_), used_, slope.data());
        }
        Sample* row = &grid[t * used_];
        simd::multiply(slope.data(), now.data(), used_, row);
        simd::scale(row, used_, phase_[t], row);
        simd::multiply(slope.data(), step.data(), used_, slope.data());
    }
}

} // namespace gr::pnc::core
