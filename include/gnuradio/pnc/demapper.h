#pragma once

#include <gnuradio/pnc/core/demapper.h>
#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

/// Inputs y and the gain of each of one or two sources, n items a frame. Out come n LLRs for each
/// stream in turn.
class demapper : public frame_block
{
public:
    demapper(core::Demapper kernel, int sources, int n, double noise_var = 1);

    void set_noise_var(double noise_var);

private:
    void process(frame& frame, int worker) override;

    const core::Demapper kernel_;
    const int sources_;
    const int n_;
    double noise_var_;
};

} // namespace gr::pnc
