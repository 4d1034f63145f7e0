#pragma once

#include <gnuradio/pnc/core/code.h>

#include <algorithm>
#include <array>
#include <functional>

namespace gr::pnc::core {

/// Values at an address fit for any vector register.
template <class T>
class Aligned
{
public:
    explicit Aligned(std::size_t size) : lines_((size * sizeof(T) + 63) / 64), size_(size) {}

    T* data() { return reinterpret_cast<T*>(lines_.data()); }
    const T* data() const { return reinterpret_cast<const T*>(lines_.data()); }
    void fill(T value) { std::fill_n(data(), size_, value); }

private:
    struct alignas(64) CacheLine {
        std::array<T, 64 / sizeof(T)> values;
    };
    std::vector<CacheLine> lines_;
    std::size_t size_;
};

using AlignedFloats = Aligned<float>;

/// Which points were superimposed, and how their joint labels fold into decoder states.
/// The joint label is label_a * size(points_b) + label_b.
struct Alphabet {
    Points points_a;
    Points points_b; ///< the single point 0 where only one source transmits
    int states = 0;
    std::vector<std::uint8_t> state_of_label;
    bool three_state = false; ///< of four states, keep only the mean of 01 and 10

    void validate() const;
};

struct Outcome {
    int map = 0; ///< index into the maps offered
    int iterations = 0;
    bool converged = false;
};

/// Sum-product decoding of several codewords of one code at once. A state is one bit of each, so
/// a check node is a XOR convolution. Load evidence, decode, then read bits.
///
/// Decisions and stopping look only at the linear functions of the state that are asked for: at
/// a singular fade state those converge although the state itself never does.
class SumProduct
{
public:
    /// Picks one of several equally reliable maps, given and returned as indices.
    using TieBreak = std::function<int(const std::vector<int>&)>;

    static constexpr int max_iterations = 10000;
    static void check_iterations(int iterations);

    virtual ~SumProduct() = default;

    /// Evidence from n samples. Whatever is not finite counts as an erasure.
    virtual void load(const Alphabet& alphabet, const Observation& observation) = 0;

    /// Evidence from n rows of log-likelihoods by joint label. A row with NaN is an erasure.
    virtual void load(const Alphabet& alphabet, const float* logs) = 0;

    /// Evidence from n LLRs for each mask in turn, each telling of that function of the state.
    /// NaN counts as an erasure.
    virtual void load(const LinearMap& masks, const float* llrs) = 0;

    /// Iterates until the most reliable of the maps is decoded, or the ceiling is reached.
    Outcome decode(const std::vector<LinearMap>& maps, const TieBreak& tie_break = {});

    /// The likelier value of one function of each of the k information symbols.
    virtual void bits(Mask mask, std::uint8_t* out) const = 0;

    /// k rows of `states` probabilities.
    virtual void posteriors(float* out) const = 0;

protected:
    /// `nodes` are the variables of the code.
    SumProduct(const Code& code, int states, DecoderOptions options, int nodes);

    virtual void reset() = 0;
    virtual void iterate() = 0;

    /// A quick look that may save taking all decisions.
    virtual bool is_surely_undecoded(const std::vector<LinearMap>& /*maps*/) { return false; }

    /// Decides on every node, and sets `doubt_` for at least the masks of these maps.
    virtual void take_decisions(const std::vector<LinearMap>& maps) = 0;

    /// `doubt` is the expected number of wrong bits under `map`, now and one iteration ago.
    virtual bool is_decoded(const LinearMap& map, float doubt, float previous_doubt) = 0;

    /// An erased frame decides for all zeros, which satisfies every check too.
    bool is_more_than_erased(float doubt) const { return doubt < 0.25F + 0.01F * nodes_; }

    const int states_;
    const DecoderOptions options_;
    const int k_;
    const int n_;
    const int nodes_;
    std::vector<float> doubt_; ///< the expected number of wrong decisions, by mask

private:
    float doubt_of(const LinearMap& map) const;
    int most_reliable(const std::vector<LinearMap>& maps) const;
    int
    break_tie(const std::vector<LinearMap>& maps, int best, float ratio, const TieBreak& tie_break);
};

} // namespace gr::pnc::core
