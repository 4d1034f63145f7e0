#pragma once

#include <gnuradio/pnc/core/sum_product.h>

namespace gr::pnc::core {

/// One run of the sum-product decoder within a relay.
struct Stage {
    Alphabet alphabet;

    /// For each map that the relay may use, what this stage adds (by XOR) to each output stream,
    /// as a mask on its own state. 0 adds nothing.
    std::vector<LinearMap> maps;

    /// Successive cancellation: the state is the label of this source (0 for A, 1 for B), whose
    /// signal is rebuilt and subtracted before the next stage. -1 subtracts nothing.
    int cancels = -1;
};

enum class MapRule : std::uint8_t { posterior, distance };

/// A relay decoder as data. Only a plan of one stage can choose between maps.
struct RelayPlan {
    std::vector<Stage> stages;
    std::vector<int> map_numbers; ///< what each of the stages' maps is called in tags and headers
    MapRule rule = MapRule::posterior;

    int streams() const;

    /// One stage whose states are the joint labels, choosing among all linear maps.
    static RelayPlan full_state(const Points& points_a, const Points& points_b);
};

/// From superimposed samples to network-coded bits. Not for two threads at once.
class RelayDecoder
{
public:
    RelayDecoder(CodePtr code, RelayPlan plan, DecoderOptions options);

    const Code& code() const { return *code_; }
    const RelayPlan& plan() const { return plan_; }

    /// Reads n symbols and writes plan().streams() * k bits.
    Outcome decode(Observation observation, std::uint8_t* bits);

    /// The same from one observation for each antenna.
    Outcome decode(const std::vector<Observation>& antennas, std::uint8_t* bits);

    /// The same from n rows of log-likelihoods by joint label; see likelihoods.h.
    Outcome decode_likelihoods(const float* logs, std::uint8_t* bits);

    /// Writes the LLR, log P(0)/P(1), of each bit that the last frame gave.
    void llrs(float* out) const;

    int labels() const { return static_cast<int>(plan_.stages[0].alphabet.state_of_label.size()); }

    /// The last stage's decoder as the last frame left it, for posteriors or other maps' bits.
    const SumProduct& last_stage() const { return *decoders_.back(); }

private:
    template <class DecodeStage, class Cancel>
    Outcome run_stages(std::uint8_t* bits, DecodeStage decode_stage, Cancel cancel);
    Outcome decode_logs(std::uint8_t* bits);
    std::vector<std::uint8_t> decoded_words(std::size_t index);
    void condition(std::size_t index);
    Outcome decode_stage(std::size_t index, const Observation& observation);
    void cancel(std::size_t index, Observation& observation);

    CodePtr code_;
    RelayPlan plan_;
    std::vector<std::unique_ptr<SumProduct>> decoders_;
    std::vector<std::uint8_t> stream_;
    std::vector<Sample> residual_;
    std::vector<float> logs_;
    int map_ = 0;
};

} // namespace gr::pnc::core
