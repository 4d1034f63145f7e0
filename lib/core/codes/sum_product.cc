#include "codes/flush_denormals.h"

#include <gnuradio/pnc/core/sum_product.h>

#include <limits>
#include <numeric>

namespace gr::pnc::core {
namespace {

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

SumProduct::SumProduct(const Code& code, int states, DecoderOptions options, int nodes)
    : states_(checked_states(states)),
      options_(options),
      k_(code.k()),
      n_(code.n()),
      nodes_(nodes),
      doubt_(states)
{
    check_iterations(options.iterations);
}

void SumProduct::check_iterations(int iterations)
{
    require(iterations >= 1 && iterations <= max_iterations,
            "iterations must be from 1 to 10000, not " + std::to_string(iterations));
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
        take_decisions(maps);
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

} // namespace gr::pnc::core
