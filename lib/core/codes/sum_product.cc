#include "simd/kernels.h"

#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace gr::pnc::core {
namespace {

/// Products of weak messages underflow, and x86 is a hundred times slower on denormals.
class FlushDenormals
{
#ifdef __SSE__
public:
    FlushDenormals() { _mm_setcsr(saved_ | flush_results | flush_operands); }
    ~FlushDenormals() { _mm_setcsr(saved_); }
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;

private:
    static constexpr unsigned flush_results = 0x8000;
    static constexpr unsigned flush_operands = 0x40;
    unsigned saved_ = _mm_getcsr();
#endif
};

// How many times the least doubt a map may have and still tie. A decoded LDPC word keeps some
// doubt on its light columns, which differs between maps by chance.
constexpr float close_tie = 1.05F;
constexpr float decoded_tie = 4;
constexpr float tie_floor = 1e-5F;

int checked_states(int states)
{
    require(states >= 2 && states <= max_states && (states & (states - 1)) == 0,
            "a decoder has 2, 4, 8, 16, 32 or 64 states, not " + std::to_string(states));
    return states;
}

/// Bounds a decoder's memory to about 1 GB.
std::vector<std::int32_t> checked_order(std::vector<std::int32_t> order, int states)
{
    require(order.size() * states <= 1 << 26,
            "the code is too long for " + std::to_string(states) +
                " states: n times the states may be at most 2^26");
    return order;
}

} // namespace

void Alphabet::validate() const
{
    const int labels = 1 << (label_bits(points_a) + label_bits(points_b));
    require(labels <= max_states,
            "the two constellations have " + std::to_string(labels) +
                " joint labels; the limit is 64");
    require(static_cast<int>(state_of_label.size()) == labels, "every joint label needs a state");
    std::vector<int> members(checked_states(states));
    for (const auto state : state_of_label) {
        require(state < states, "a joint label folds into a state that does not exist");
        ++members[state];
    }
    require(std::count(members.begin(), members.end(), labels / states) == states,
            "every state must hold the same number of joint labels");
    require(!three_state || states == 4, "three-state messages are a form of four states");
}

SumProduct::SumProduct(const Code& code,
                       int states,
                       DecoderOptions options,
                       std::vector<std::int32_t> order,
                       int nodes,
                       int spare_nodes)
    : states_(checked_states(states)),
      options_(options),
      nodes_(nodes),
      order_(checked_order(std::move(order), states)),
      evidence_(order_.size() * simd::width(states)),
      beliefs_(simd::tiles(nodes + spare_nodes) * simd::lanes * simd::width(states)),
      k_(code.k()),
      n_(code.n()),
      doubt_(states),
      signs_(states * simd::tiles(nodes))
{
    check_iterations(options.iterations);
    require(options.arithmetic == Arithmetic::floating,
            "the fast arithmetic is for one LDPC codeword at a time");
    beliefs_.fill(1);
}

void SumProduct::check_iterations(int iterations)
{
    require(iterations >= 1 && iterations <= max_iterations,
            "iterations must be from 1 to 10000, not " + std::to_string(iterations));
}

void SumProduct::load(const Alphabet& alphabet, const Observation& observation)
{
    checked_noise_var(observation.noise_var);
    [[maybe_unused]] const FlushDenormals flush;
    const auto tiles = simd::tiles(static_cast<std::ptrdiff_t>(order_.size()));
    simd::evidence_from_samples(
        alphabet, observation, {states_, order_.data(), tiles, evidence_.data()});
}

void SumProduct::load(const Alphabet& alphabet, const float* logs)
{
    [[maybe_unused]] const FlushDenormals flush;
    const auto tiles = simd::tiles(static_cast<std::ptrdiff_t>(order_.size()));
    simd::evidence_from_logs(alphabet, logs, {states_, order_.data(), tiles, evidence_.data()});
}

void SumProduct::load(const LinearMap& masks, const float* llrs)
{
    const auto tiles = simd::tiles(static_cast<std::ptrdiff_t>(order_.size()));
    simd::evidence_from_llrs(masks, llrs, n_, {states_, order_.data(), tiles, evidence_.data()});
}

Outcome SumProduct::decode(const std::vector<LinearMap>& maps, const TieBreak& tie_break)
{
    [[maybe_unused]] const FlushDenormals flush;
    reset();
    Outcome outcome;
    float previous_doubt = std::numeric_limits<float>::max();
    while (outcome.iterations < options_.iterations) {
        iterate();
        ++outcome.iterations;
        // The last two iterations always get a verdict.
        if (outcome.iterations < options_.iterations - 1 &&
            (!options_.early_stop || is_surely_undecoded(maps))) {
            continue;
        }
        simd::decide(
            states_, beliefs_.data(), beliefs_are_tiles_, nodes_, doubt_.data(), signs_.data());
        outcome.map = most_reliable(maps);
        const float doubt = doubt_of(maps[outcome.map]);
        outcome.converged = is_decoded(maps[outcome.map], doubt, previous_doubt);
        if (outcome.converged) {
            outcome.map = break_tie(maps, outcome.map, decoded_tie, tie_break);
            const float its_doubt = doubt_of(maps[outcome.map]);
            outcome.converged = its_doubt <= close_tie * doubt + tie_floor ||
                                is_decoded(maps[outcome.map], its_doubt, previous_doubt);
        } else if (outcome.iterations == options_.iterations) {
            outcome.map = break_tie(maps, outcome.map, close_tie, tie_break);
        }
        if (outcome.converged && options_.early_stop) {
            break;
        }
        previous_doubt = doubt;
    }
    return outcome;
}

float SumProduct::doubt_of(const LinearMap& map) const
{
    return std::accumulate(
        map.begin(), map.end(), 0.F, [this](float sum, Mask mask) { return sum + doubt_[mask]; });
}

int SumProduct::most_reliable(const std::vector<LinearMap>& maps) const
{
    const auto best = std::min_element(
        maps.begin(), maps.end(), [this](auto& x, auto& y) { return doubt_of(x) < doubt_of(y); });
    return static_cast<int>(best - maps.begin());
}

// Near a singular fade state the decoder can settle, fully confident, on the mirror image of
// what was sent. Posteriors cannot see that, so geometry decides wherever they hardly differ.
int SumProduct::break_tie(const std::vector<LinearMap>& maps,
                          int best,
                          float ratio,
                          const TieBreak& tie_break)
{
    const float limit = ratio * doubt_of(maps[best]) + tie_floor;
    std::vector<int> tied;
    for (int index = 0; index < static_cast<int>(maps.size()); ++index) {
        if (doubt_of(maps[index]) <= limit) {
            tied.push_back(index);
        }
    }
    return tie_break && tied.size() > 1 ? tie_break(tied) : best;
}

const std::uint8_t* SumProduct::signs_of(Mask mask) const
{
    return signs_.data() + mask * simd::tiles(nodes_);
}

void SumProduct::node_bits(Mask mask, int count, std::uint8_t* out) const
{
    static constexpr auto unpacked = [] {
        std::array<std::array<std::uint8_t, 8>, 256> table{};
        for (int byte = 0; byte < 256; ++byte) {
            for (int bit = 0; bit < 8; ++bit) {
                table[byte][bit] = byte >> bit & 1;
            }
        }
        return table;
    }();
    const std::uint8_t* packed = signs_of(mask);
    int node = 0;
    for (; node + 8 <= count; node += 8) {
        std::memcpy(out + node, unpacked[packed[node / 8]].data(), 8);
    }
    for (; node < count; ++node) {
        out[node] = unpacked[packed[node / 8]][node % 8];
    }
}

void SumProduct::posteriors(float* out) const
{
    for (int index = 0; index < k_; ++index, out += states_) {
        const int node = information_node(index);
        const int lane = beliefs_are_tiles_ ? node % simd::lanes : 0;
        const float* belief = beliefs_.data() + (node - lane) * simd::width(states_) + lane;
        if (states_ == 2) {
            out[0] = 1;
            out[1] = belief[0];
        } else {
            for (int state = 0; state < states_; ++state) {
                out[state] = belief[beliefs_are_tiles_ ? state * simd::lanes : state];
            }
        }
        const float total = std::accumulate(out, out + states_, 0.F);
        std::for_each(out, out + states_, [total](float& p) { p /= total; });
    }
}

} // namespace gr::pnc::core
