#include <gnuradio/pnc/core/lattice.h>

#include <algorithm>
#include <array>
#include <limits>

namespace gr::pnc::core {
namespace {

/// Eight of the largest z still fit into 32 bits.
constexpr int most_group_digits = 8;
constexpr double largest_llr = 40;

/// Points further off than so many standard deviations, beyond the nearest two, do not count.
constexpr double reach_in_deviations = 5;

} // namespace

Lattice::Lattice(CodePtr code, int levels) : code_(std::move(code)), levels_(levels)
{
    require(code_ != nullptr, "a lattice needs a code");
    require(levels >= 2 && levels <= max_levels && levels % 2 == 0,
            "levels must be even, from 2 to 32");
    std::uint64_t values = 1;
    for (int digits = 1; digits <= most_group_digits; ++digits) {
        values *= levels / 2;
        const int bits = 63 - __builtin_clzll(values);
        if (bits * group_digits_ > group_bits_ * digits) {
            group_digits_ = digits;
            group_bits_ = bits;
        }
    }
}

double Lattice::spacing() const { return std::sqrt(6. / (levels_ * levels_ - 1)); }

void Lattice::encode(const std::uint8_t* bits, std::uint8_t* integers) const
{
    code_->encode(bits, integers);
    code_->encode(bits + code_->k(), integers + n());
    bits += coded_bits();
    const std::uint32_t radix = levels_ / 2;
    for (int first = 0; first + group_digits_ <= this->integers(); first += group_digits_) {
        std::uint32_t number = 0;
        for (int bit = 0; bit < group_bits_; ++bit) {
            number = number << 1U | (*bits++ & 1U);
        }
        for (int digit = 0; digit < group_digits_; ++digit) {
            integers[first + digit] += 2 * (number % radix);
            number /= radix;
        }
    }
}

void Lattice::modulate(const std::uint8_t* integers, Sample* symbols) const
{
    const auto step = static_cast<float>(spacing());
    const float middle = static_cast<float>(levels_ - 1) / 2;
    for (int place = 0; place < n(); ++place) {
        const Sample point(integers[place], integers[n() + place]);
        symbols[place] = step * (point - Sample(middle, middle));
    }
}

void Lattice::subtract(const std::uint8_t* sums,
                       const std::uint8_t* messages,
                       const std::uint8_t* own,
                       std::uint8_t* other) const
{
    std::vector<std::uint8_t> own_integers(integers());
    encode(own, own_integers.data());
    for (int bit = 0; bit < coded_bits(); ++bit) {
        *other++ = (messages[bit] ^ own[bit]) & 1U;
    }
    for (int first = 0; first + group_digits_ <= integers(); first += group_digits_) {
        std::uint32_t number = 0;
        for (int place = first + group_digits_ - 1; place >= first; --place) {
            const int integer = (sums[place] + levels_ - own_integers[place]) % levels_;
            number = number * (levels_ / 2) + integer / 2;
        }
        for (int bit = group_bits_ - 1; bit >= 0; --bit) {
            *other++ = number >> bit & 1U;
        }
    }
}

LatticeDecoder::LatticeDecoder(Lattice lattice, int senders, DecoderOptions options)
    : lattice_(std::move(lattice)),
      senders_(senders),
      highest_(senders * (lattice_.levels() - 1)),
      decoder_(lattice_.code(), options),
      positions_(lattice_.integers()),
      variances_(lattice_.n()),
      llrs_(lattice_.integers())
{
    require(senders == 1 || senders == 2, "a lattice decoder is for one sender or two");
    for (int sum = 0; sum <= highest_; ++sum) {
        const int ways = senders == 1 ? 1 : 1 + std::min(sum, highest_ - sum);
        log_priors_.push_back(std::log(ways));
    }
}

float LatticeDecoder::parity_llr(double position, double variance) const
{
    const double centre = std::clamp<double>(position, 0, highest_);
    const double reach = 2 + reach_in_deviations * std::sqrt(variance);
    const auto first = static_cast<int>(std::ceil(std::max(0., centre - reach)));
    const auto last = static_cast<int>(std::min<double>(highest_, centre + reach));
    // Distances count from the nearest point's, so that at least one term is not 0.
    const double closest = std::round(centre);
    std::array<double, 2> sums{};
    for (int point = first; point <= last; ++point) {
        const double excess = (closest - point) * (2 * position - point - closest);
        sums[point % 2] += std::exp(log_priors_[point] - excess / (2 * variance));
    }
    return static_cast<float>(std::clamp(std::log(sums[0] / sums[1]), -largest_llr, largest_llr));
}

const std::vector<float>& LatticeDecoder::llrs(const Observation& observation)
{
    using Exact = std::complex<double>;
    const int n = lattice_.n();
    const double spacing = lattice_.spacing();
    for (int place = 0; place < n; ++place) {
        const Exact h_a = observation.h_a[place];
        const Exact h_b = senders_ == 2 ? Exact(observation.h_b[place]) : h_a;
        const Exact step = (h_a + h_b) * (spacing / 2);
        const Exact point = Exact(observation.y[place]) / step;
        const double noise = checked_noise_var(observation.noise_var) + std::norm(h_a - h_b) / 2;
        const double variance = noise / (2 * std::norm(step));
        const bool is_usable = std::isfinite(std::norm(point)) && std::isfinite(variance);
        const double least = std::numeric_limits<float>::min();
        variances_[place] = is_usable ? std::max(variance, least) : 1;
        for (const int axis : {0, 1}) {
            const double offset = axis == 0 ? point.real() : point.imag();
            const double position = highest_ / 2. + (is_usable ? offset : 0);
            positions_[axis * n + place] = position;
            llrs_[axis * n + place] = is_usable ? parity_llr(position, variances_[place]) : 0;
        }
    }
    return llrs_;
}

int LatticeDecoder::likeliest(double position, double variance, int parity) const
{
    const int most_pairs = (highest_ - parity) / 2;
    const double pairs = std::clamp<double>(std::floor((position - parity) / 2), 0, most_pairs);
    const int lower = parity + 2 * static_cast<int>(pairs);
    const int upper = lower + 2;
    if (upper > highest_) {
        return lower;
    }
    // The rarer sum yields some of the way between the two.
    const double border = lower + 1 + variance / 2 * (log_priors_[lower] - log_priors_[upper]);
    return position > border ? upper : lower;
}

Outcome LatticeDecoder::decode(const Observation& observation,
                               std::uint8_t* integers,
                               std::uint8_t* messages)
{
    llrs(observation);
    const Code& code = *lattice_.code();
    Outcome both;
    both.converged = true;
    for (const std::ptrdiff_t axis : {0, 1}) {
        std::uint8_t* message = messages + axis * code.k();
        const Outcome outcome = decoder_.decode(&llrs_[axis * code.n()], message);
        both.iterations = std::max(both.iterations, outcome.iterations);
        both.converged = both.converged && outcome.converged;
        code.encode(message, integers + axis * code.n());
    }
    for (int place = 0; place < lattice_.integers(); ++place) {
        const double variance = variances_[place % code.n()];
        const int sum = likeliest(positions_[place], variance, integers[place]);
        integers[place] = sum % lattice_.levels();
    }
    return both;
}

} // namespace gr::pnc::core
