#pragma once

#include <gnuradio/pnc/core/relay_decoder.h>
#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

struct relay_ports {
    int antennas = 1;             ///< each has the three inputs; 0 takes n rows of log-likelihoods
    bool soft = false;            ///< output 0 has LLRs in place of bits
    bool new_interleaver = false; ///< for each frame, as `encoder` has it
};

/// Inputs y, h_a and h_b, n items a frame. Output 0 is one word of k network-coded bits per
/// stream, tagged with map, iterations and convergence. The optional outputs 1 and 2 give the
/// map's number and the iterations as one float a frame.
class relay_decoder : public frame_block
{
public:
    relay_decoder(core::CodePtr code,
                  const core::RelayPlan& plan,
                  core::DecoderOptions options,
                  double noise_var = 1,
                  int threads = 1,
                  relay_ports ports = {});

    /// The number of streams must stay the same.
    void configure(const core::RelayPlan& plan, core::DecoderOptions options);
    void set_noise_var(double noise_var);

private:
    void process(frame& frame, int worker) override;

    const core::CodePtr code_;
    const relay_ports ports_;
    core::DecoderOptions options_;
    double noise_var_ = 1;
    std::vector<std::shared_ptr<core::RelayDecoder>> decoders_; ///< one per thread
};

} // namespace gr::pnc
