#include "udc/detectors.h"

#include <gnuradio/pnc/core/udc.h>

#include <algorithm>
#include <optional>

namespace gr::pnc::core {
namespace {

/// Up to here a soft decision is always the nearest word.
constexpr int cheap_search = 1 << 12;

bool all_equal(const std::vector<Gain>& gains, int n)
{
    return std::all_of(gains.begin(), gains.end(), [&](const Gain& gain) {
        for (int i = 0; i < (gain.per_symbol || gains[0].per_symbol ? n : 1); ++i) {
            if (std::norm(gain[i] - gains[0][i]) > 1e-8F * std::norm(gains[0][i])) {
                return false;
            }
        }
        return true;
    });
}

bool use_recursion(const UdcFormat& format, bool equal_gains)
{
    if (format.method != UdcMethod::automatic) {
        return format.method == UdcMethod::recursion;
    }
    if (format.recursive && equal_gains && (!format.soft || format.tuples() > cheap_search)) {
        return true;
    }
    require(format.tuples() <= UdcFormat::max_search,
            "unequal gains need a search of all tuples, which is limited to 16 users; use equal "
            "gains, or precoding and the recursion");
    return false;
}

Sample mean_gain(const std::vector<Gain>& gains, int symbol)
{
    Sample sum = 0;
    for (const Gain& gain : gains) {
        sum += gain[symbol];
    }
    return sum / static_cast<float>(gains.size());
}

void detect(const UdcFormat& format,
            const Sample* y,
            const std::vector<Gain>& gains,
            std::uint8_t* indices,
            Sample* sums)
{
    const bool equal = all_equal(gains, format.n());
    std::optional<RecursiveDetector> recursion;
    std::optional<TupleSearch> search;
    if (use_recursion(format, equal)) {
        recursion.emplace(format);
    } else {
        search.emplace(format);
    }
    const int width = format.word_symbols();
    std::vector<std::uint8_t> tuple(format.users());
    std::vector<Sample> z(width);
    for (int word = 0; word < format.k; ++word) {
        const int first = word * width;
        if (search) {
            search->detect(y + first, gains, first, tuple.data(), sums + first);
        } else if (recursion) {
            for (int i = first; i < first + width; ++i) {
                const Sample h = equal ? gains[0][i] : mean_gain(gains, i);
                z[i - first] = y[i] * std::conj(h) / std::norm(h);
            }
            recursion->detect(z.data(), tuple.data(), sums + first);
        }
        for (int user = 0; user < format.users(); ++user) {
            indices[user * format.k + word] = tuple[user];
        }
    }
}

/// Of the sum at unit gains: its mean at each position, and its RMS about those.
struct SumMoments {
    std::vector<Sample> means;
    float rms = 0;

    explicit SumMoments(const UdcFormat& format) : means(format.word_symbols())
    {
        float power = 0;
        for (int position = 0; position < format.word_symbols(); ++position) {
            for (int user = 0; user < format.users(); ++user) {
                const float weight = 1.0F / static_cast<float>(format.size(user));
                Sample mean = 0;
                for (int index = 0; index < format.size(user); ++index) {
                    mean += weight * format.symbol(user, index, position);
                    power += weight * std::norm(format.symbol(user, index, position));
                }
                means[position] += mean;
                power -= std::norm(mean);
            }
        }
        rms = std::sqrt(power / static_cast<float>(format.word_symbols()));
    }
};

void combine(const UdcFormat& format, const std::uint8_t* indices, Sample* broadcast)
{
    const int width = format.operand_bits();
    const bool qpsk = format.points.size() == 4;
    std::vector<float> signs(format.broadcast_symbols() * (qpsk ? 2 : 1), -1);
    for (int word = 0; word < format.k; ++word, ++indices) {
        const bool lost = indices[0] == erased;
        auto sign = signs.begin();
        for (int user = 1; user < format.users(); ++user) {
            const auto mixed = lost ? 0
                                    : format.operand(0, indices[0]) ^
                                          format.operand(user, indices[user * format.k]);
            for (int bit = width - 1; bit >= 0; --bit) {
                *sign++ = (mixed >> bit & 1) != 0 ? 1 : -1;
            }
        }
        if (!format.soft) {
            *sign = lost ? 1 : -1;
        }
        for (std::size_t i = 0; i < signs.size(); i += qpsk ? 2 : 1) {
            *broadcast++ = qpsk ? Sample(signs[i], signs[i + 1]) * float{M_SQRT1_2} : signs[i];
        }
    }
}

/// The sender's index, from soft bits (above 0 for a 1) of its operand XOR `known`.
std::uint8_t
decide(const UdcFormat& format, int width, int sender, std::uint64_t known, const float* soft_bits)
{
    std::uint8_t best = erased;
    float least = INFINITY;
    for (int index = 0; index < format.size(sender); ++index) {
        const auto mixed = format.operand(sender, index) ^ known;
        float against = 0;
        for (int bit = 0; bit < width; ++bit) {
            const float value = soft_bits[width - 1 - bit];
            against += std::max((mixed >> bit & 1) != 0 ? -value : value, 0.0F);
        }
        if (against < least && (format.soft || against == 0)) {
            least = against;
            best = index;
        }
    }
    return best;
}

void separate(const UdcFormat& format,
              int user,
              const Sample* y,
              Gain h,
              const std::uint8_t* own,
              std::uint8_t* indices)
{
    const int width = format.operand_bits();
    const int symbols = format.broadcast_symbols();
    std::vector<float> soft_bits;
    for (int word = 0; word < format.k; ++word, ++indices) {
        soft_bits.clear();
        for (int i = word * symbols; i < (word + 1) * symbols; ++i) {
            const Sample matched = y[i] * std::conj(h[i]);
            soft_bits.push_back(matched.real());
            if (format.points.size() == 4) {
                soft_bits.push_back(matched.imag());
            }
        }
        std::uint8_t hub = own[word];
        if (user != 0) {
            const auto known = format.operand(user, own[word]);
            hub = decide(format, width, 0, known, &soft_bits[(user - 1) * width]);
        }
        const bool flagged = !format.soft && !(soft_bits[(format.users() - 1) * width] < 0);
        indices[0] = flagged ? erased : hub;
        for (int sender = 1; sender < format.users(); ++sender) {
            const float* bits = &soft_bits[(sender - 1) * width];
            indices[sender * format.k] =
                indices[0] == erased ? erased
                                     : decide(format, width, sender, format.operand(0, hub), bits);
        }
    }
}

} // namespace

void udc_receive(const UdcFormat& format,
                 const Sample* y,
                 const std::vector<Gain>& gains,
                 std::uint8_t* indices,
                 Sample* broadcast)
{
    require(static_cast<int>(gains.size()) == format.users(), "the relay needs a gain per user");
    std::vector<Sample> sums(format.n());
    detect(format, y, gains, indices, sums.data());
    if (format.mode == UdcMode::df) {
        combine(format, indices, broadcast);
        return;
    }
    const SumMoments moments(format);
    for (std::size_t i = 0; i < sums.size(); ++i) {
        broadcast[i] = (sums[i] - moments.means[i % moments.means.size()]) / moments.rms;
    }
}

void udc_recover(const UdcFormat& format,
                 int user,
                 const Sample* y,
                 Gain h,
                 const std::uint8_t* own,
                 std::uint8_t* indices)
{
    require(user >= 0 && user < format.users() &&
                *std::max_element(own, own + format.k) < format.size(user),
            "an index lies outside the user's codebook");
    if (format.mode == UdcMode::df) {
        separate(format, user, y, h, own, indices);
    } else {
        const SumMoments moments(format);
        std::vector<Sample> gain(format.n());
        std::vector<Sample> restored(format.n());
        for (std::size_t i = 0; i < gain.size(); ++i) {
            gain[i] = h[i] / moments.rms;
            restored[i] = y[i] + gain[i] * moments.means[i % moments.means.size()];
        }
        std::vector<Sample> sums(format.n());
        const std::vector<Gain> gains(format.users(), {gain.data(), h.per_symbol});
        detect(format, restored.data(), gains, indices, sums.data());
    }
    std::copy_n(own, format.k, indices + user * format.k);
}

} // namespace gr::pnc::core
