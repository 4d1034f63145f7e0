#include "checks.h"
#include "plain_decoder.h"

#include <gnuradio/pnc/core/channel.h>
#include <gnuradio/pnc/core/ldpc_code.h>
#include <gnuradio/pnc/core/mapper.h>
#include <gnuradio/pnc/core/ra_code.h>
#include <gnuradio/pnc/core/random.h>
#include <gnuradio/pnc/core/relay_decoder.h>

#include <future>
#include <numeric>

namespace gr::pnc::checks {
namespace {

using namespace core;

constexpr float half = M_SQRT1_2;

Points bpsk() { return {1, -1}; }
Points qpsk() { return {{half, half}, {-half, half}, {half, -half}, {-half, -half}}; }

struct Uplink {
    Bytes bits;
    std::vector<Sample> y, h_a, h_b;

    Uplink(const Code& code, const Channel& channel, int number)
        : bits(3 * code.k()), y(code.n()), h_a(code.n()), h_b(code.n())
    {
        Random random(7, number);
        std::generate(bits.begin(), bits.end(), [&] { return random.below(2); });
        Bytes words(3 * code.n());
        for (int word = 0; word < 3; ++word) {
            code.encode(&bits[word * code.k()], &words[word * code.n()]);
        }
        std::vector<Sample> a(code.n());
        std::vector<Sample> b(code.n());
        map_words(qpsk(), words.data(), code.n(), a.data());
        map_words(bpsk(), &words[2 * code.n()], code.n(), b.data());
        channel.apply(number, {a.data(), b.data()}, code.n(), y.data(), {h_a.data(), h_b.data()});
    }

    Observation seen() const { return {y.data(), {h_a.data(), true}, {h_b.data(), true}, 1}; }
};

void against_the_plain_decoder(int k, int q, DecoderOptions options, int plain_iterations)
{
    const auto code = std::make_shared<RaCode>(k, q, 1);
    const Uplink frame(*code, {{-3, -8}, Fading::fast, {}}, 0);
    RelayDecoder relay(code, RelayPlan::full_state(qpsk(), bpsk()), options);
    Bytes bits(2 * k);
    relay.decode(frame.seen(), bits.data());
    std::vector<float> found(8 * k);
    relay.last_stage().posteriors(found.data());
    std::vector<double> expected(8 * k);
    pnc_plain_decode(k,
                     q,
                     code->interleaver().data(),
                     frame.y.data(),
                     frame.h_a.data(),
                     frame.h_b.data(),
                     plain_iterations,
                     true,
                     expected.data());
    for (int i = 0; i < 8 * k; ++i) {
        expect(std::abs(found[i] - expected[i]) < 1e-3, "an RA posterior differs");
    }
}

/// On a tree sum-product is exact. This one has the checks x0 = x1 + x2 and x2 = x3.
void against_brute_force(int words, Schedule schedule)
{
    const LdpcCode code({{0, 1, 2}, {2, 3}}, 4);
    const int states = 1 << words;
    Random random(words);
    std::vector<float> llrs(4 * words);
    std::generate(llrs.begin(), llrs.end(), [&] { return 2 * random.gaussian().real(); });
    LinearMap masks;
    for (int word = 0; word < words; ++word) {
        masks.push_back(1 << word);
    }
    const auto decoder = code.decoder(states, {6, schedule, false});
    decoder->load(masks, llrs.data());
    decoder->decode({masks});
    std::vector<float> found(2 * states);
    decoder->posteriors(found.data());

    std::vector<double> expected(2 * states);
    double total = 0;
    for (int pair = 0; pair < states * states; ++pair) {
        const int x1 = pair / states;
        const int x2 = pair % states;
        const std::array<int, 4> x{x1 ^ x2, x1, x2, x2};
        double metric = 0;
        for (int i = 0; i < 4 * words; ++i) {
            metric += (x[i % 4] >> (i / 4) & 1) != 0 ? llrs[i] : 0;
        }
        total += std::exp(-metric);
        for (int bit = 0; bit < 2; ++bit) {
            expected[bit * states + x[code.information()[bit]]] += std::exp(-metric);
        }
    }
    for (int i = 0; i < 2 * states; ++i) {
        expect(std::abs(found[i] - expected[i] / total) < 1e-3, "an LDPC posterior differs");
    }
}

/// Whether some frames, each with a NaN and an infinity in it, decode without error.
bool decodes(const CodePtr& code, const Channel& channel, DecoderOptions options)
{
    RelayDecoder relay(code, RelayPlan::full_state(qpsk(), bpsk()), options);
    const int k = code->k();
    bool right = true;
    for (int number = 0; number < 3; ++number) {
        Uplink frame(*code, channel, number);
        frame.y[5] = NAN;
        frame.h_b[77] = INFINITY;
        Bytes bits(2 * k);
        // The last frame comes from two antennas, and so through the likelihoods.
        const std::vector<Observation> antennas(1 + number / 2, frame.seen());
        const Outcome outcome = relay.decode(antennas, bits.data());
        for (int i = 0; i < 2 * k; ++i) {
            const std::uint8_t* sent = &frame.bits[i % k];
            const int label = sent[0] << 2 | sent[k] << 1 | sent[2 * k];
            right =
                right && bits[i] == parity(label & relay.plan().stages[0].maps[outcome.map][i / k]);
        }
    }
    return right;
}

void in_threads_that_share_a_code(const CodePtr& code, DecoderOptions options = {})
{
    const Channel ordinary{{5, 0}, Fading::awgn, {}};
    const Channel singular{{83.0103, 80}, Fading::awgn, 0};
    auto first = std::async(std::launch::async, decodes, code, ordinary, options);
    auto second = std::async(std::launch::async, decodes, code, singular, options);
    expect(first.get(), "an ordinary frame is wrong");
    expect(second.get(), "a frame at a singular fade state is wrong");
}

} // namespace

void check_joint_decoders()
{
    for (const int q : {2, 3, 5}) {
        against_the_plain_decoder(101, q, {4, Schedule::flooding, false}, 4);
    }
    against_the_plain_decoder(203, 3, {60, Schedule::sweep, false}, 200);
    for (int words = 1; words <= 6; ++words) {
        against_brute_force(words, Schedule::sweep);
        against_brute_force(words, Schedule::flooding);
    }
    in_threads_that_share_a_code(std::make_shared<RaCode>(1021, 3, 0));
    for (const int heaviest : {3, 9}) {
        std::vector<std::int32_t> degrees(1500, 3);
        std::fill(degrees.begin() + 1350, degrees.end(), heaviest);
        in_threads_that_share_a_code(
            std::make_shared<LdpcCode>(grow_edges(degrees, 1001, 0), 1500));
    }
    // Without the early stop, the later sweeps are soft.
    for (const bool early_stop : {true, false}) {
        const DecoderOptions fast{8, Schedule::sweep, early_stop, Arithmetic::fast};
        in_threads_that_share_a_code(std::make_shared<RaCode>(1021, 3, 0), fast);
        in_threads_that_share_a_code(lifted(77), fast);
    }
}

} // namespace gr::pnc::checks
