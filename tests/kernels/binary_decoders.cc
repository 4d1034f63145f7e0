// The fixed-point kernels against the same arithmetic in plain integers, the tile decoder against
// the general one, and the demapper against its formula.

#include "checks.h"

#include <gnuradio/pnc/core/binary_decoder.h>
#include <gnuradio/pnc/core/demapper.h>
#include <gnuradio/pnc/core/ldpc_code.h>
#include <gnuradio/pnc/core/random.h>

#include <numeric>

namespace gr::pnc::checks {
namespace {

using namespace core;

int saturated(int value) { return std::clamp(value, -128, 127); }

int combined(int x, int y)
{
    const int correction = std::max(14 - std::abs(x - y), 0) - std::max(14 - x - y, 0);
    return std::max(std::min(x, y) - (correction + 2) / 4, 0);
}

Bytes plain_fixed_point(const LdpcCode& code, const float* llrs, int sweeps)
{
    auto rows = code.checks();
    std::stable_sort(
        rows.begin(), rows.end(), [](auto& x, auto& y) { return x.size() < y.size(); });
    std::vector<int> beliefs(code.columns());
    for (const auto column : code.transmitted()) {
        const float llr = *llrs++;
        beliefs[column] = std::isnan(llr) ? 0 : std::lrint(std::clamp(5 * llr, -30.F, 30.F));
    }
    std::vector<std::vector<int>> messages(rows.size());
    for (std::size_t step = 0; step < sweeps * rows.size(); ++step) {
        const auto& row = rows[step % rows.size()];
        auto& own = messages[step % rows.size()];
        own.resize(row.size());
        std::vector<int> sizes{127, 127, 127};
        bool is_odd = false;
        for (std::size_t i = 0; i < row.size(); ++i) {
            own[i] = saturated(beliefs[row[i]] - own[i]);
            sizes.push_back(std::abs(own[i]));
            is_odd ^= own[i] < 0;
        }
        std::sort(sizes.begin(), sizes.end());
        const int without_least = combined(sizes[1], sizes[2]);
        for (std::size_t i = 0; i < row.size(); ++i) {
            const int sent = own[i];
            const int size =
                std::abs(sent) == sizes[0] ? without_least : combined(sizes[0], without_least);
            own[i] = std::min(size, 40) * (is_odd != (sent < 0) ? -1 : 1);
            beliefs[row[i]] = saturated(sent + own[i]);
        }
    }
    Bytes bits;
    for (const auto column : code.information()) {
        bits.push_back(beliefs[column] < 0 ? 1 : 0);
    }
    return bits;
}

/// Noisy LLRs of the word of zeros, with a NaN and an infinity.
std::vector<float> noisy_llrs(std::size_t count, float mean)
{
    Random random(count);
    std::vector<float> llrs(count);
    for (float& llr : llrs) {
        llr = mean + 2 * std::sqrt(mean) * random.gaussian().real();
    }
    llrs[3] = NAN;
    llrs[7] = INFINITY;
    return llrs;
}

void against_plain_integers(const std::shared_ptr<LdpcCode>& code, int frames)
{
    const auto llrs = noisy_llrs(frames * code->n(), 2.6F);
    BinaryDecoder decoder(code, {9, Schedule::sweep, true, Arithmetic::fast});
    Bytes bits(frames * code->k());
    std::vector<Outcome> outcomes(frames);
    decoder.decode(llrs.data(), frames, bits.data(), outcomes.data());
    for (int frame = 0; frame < frames; ++frame) {
        const auto plain =
            plain_fixed_point(*code, &llrs[frame * code->n()], outcomes[frame].iterations);
        expect(std::equal(plain.begin(), plain.end(), &bits[frame * code->k()]),
               "a fixed-point decision differs");
    }
}

/// Both schedules end at the same fixed point, and flooding runs on the general decoder.
void tiles_against_flooding(int words)
{
    const auto code = lifted(24);
    const int states = 1 << words;
    const auto llrs = noisy_llrs(words * code->n(), 0.7F);
    LinearMap masks;
    for (int word = 0; word < words; ++word) {
        masks.push_back(1 << word);
    }
    std::array<std::vector<float>, 2> found;
    for (const auto schedule : {Schedule::sweep, Schedule::flooding}) {
        const auto decoder = code->decoder(states, {25, schedule, false});
        decoder->load(masks, llrs.data());
        decoder->decode({masks});
        auto& posteriors = found[static_cast<int>(schedule)];
        posteriors.resize(code->k() * states);
        decoder->posteriors(posteriors.data());
    }
    for (std::size_t i = 0; i < found[0].size(); ++i) {
        expect(std::abs(found[0][i] - found[1][i]) < 1e-3,
               "a posterior of the tile decoder differs");
    }
}

void demapper_against_its_formula(int size_a, int size_b, const LinearMap& masks, int side = 0)
{
    constexpr int n = 21;
    Random random(size_a);
    const auto draw = [&](int count) {
        Points values(count);
        std::generate(values.begin(), values.end(), [&] { return random.gaussian(); });
        return values;
    };
    auto [a, b, y, h] = std::array{draw(size_a), draw(size_b), draw(n), draw(n)};
    for (int i = 0; i < side * side; ++i) {
        a[i] = {a[i % side].real(), a[i - i % side].imag()};
    }
    const Sample h_b(0.3, 1);
    std::vector<float> found(n * masks.size());
    Demapper(a, b, masks).llrs({y.data(), {h.data(), true}, {&h_b}, 0.7}, n, found.data());
    for (std::size_t i = 0; i < found.size(); ++i) {
        std::array<double, 2> sums{};
        for (int label = 0; label < size_a * size_b; ++label) {
            const Sample noise = y[i % n] - h[i % n] * a[label / size_b] - h_b * b[label % size_b];
            sums[parity(label & masks[i / n])] += std::exp(-std::norm(noise) / 0.7);
        }
        expect(std::abs(found[i] - std::log(sums[0] / sums[1])) < 0.02, "a demapper's LLR differs");
    }
}

} // namespace

std::shared_ptr<LdpcCode> lifted(int size)
{
    const SparseRows base{
        {0, 1, 2, 3, 4, 5}, {0, 1, 2, 3, 4, 5, 6}, {0, 1, 2, 3, 4, 6}, {0, 2, 7}, {0, 5, 8}};
    return std::make_shared<LdpcCode>(Circulants::lift(base, 9, 3, size, 1), 3, 1);
}

void check_binary_decoders()
{
    demapper_against_its_formula(16, 16, {0x88, 0x44, 0x22, 0x31, 0x03}, 4);
    demapper_against_its_formula(64, 1, {32, 24, 1}, 8);
    for (const int size : {9, 40, 67}) {
        against_plain_integers(lifted(size), 3);
    }
    against_plain_integers(lifted(9), 70);
    std::vector<std::int32_t> degrees(150, 3);
    std::fill(degrees.begin() + 120, degrees.end(), 11);
    against_plain_integers(
        std::make_shared<LdpcCode>(grow_edges(degrees, 77, 0), 150, std::vector{5, 149}), 75);
    for (int words = 1; words <= 6; ++words) {
        tiles_against_flooding(words);
    }
    demapper_against_its_formula(16, 16, {0x88, 0x44, 0x22, 0x11});
    demapper_against_its_formula(2, 4, {6, 1});
    demapper_against_its_formula(64, 1, {32, 16, 8, 4, 2, 1});
}

} // namespace gr::pnc::checks
