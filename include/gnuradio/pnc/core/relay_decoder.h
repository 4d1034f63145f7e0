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

    /// The last stage's decoder as the last frame left it, for posteriors or other maps' bits.
    const SumProduct& last_stage() const { return *decoders_.back(); }

private:
    Outcome decode_stage(std::size_t index, const Observation& observation);
    void cancel(std::size_t index, Observation& observation);

    CodePtr code_;
    RelayPlan plan_;
    std::vector<std::unique_ptr<SumProduct>> decoders_;
    std::vector<std::uint8_t> stream_;
    std::vector<Sample> residual_;
};

} // namespace gr::pnc::core
