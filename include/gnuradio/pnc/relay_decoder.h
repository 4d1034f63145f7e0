#pragma once

#include <gnuradio/pnc/core/relay_decoder.h>
#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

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
                  int threads = 1);

    /// The number of streams must stay the same.
    void configure(const core::RelayPlan& plan, core::DecoderOptions options);
    void set_noise_var(double noise_var);

private:
    void process(frame& frame, int worker) override;

    const core::CodePtr code_;
    double noise_var_ = 1;
    std::vector<std::shared_ptr<core::RelayDecoder>> decoders_; ///< one per thread
};

} // namespace gr::pnc
