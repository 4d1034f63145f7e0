#include "ports.h"

#include <gnuradio/pnc/demapper.h>

namespace gr::pnc {

demapper::demapper(core::Demapper kernel, int sources, int n, double noise_var)
    : frame_block("pnc_demapper",
                  std::vector(sources == 1 ? 2 : 3, complex_port(n)),
                  {float_port(std::int64_t{n} * kernel.streams())}),
      kernel_(std::move(kernel)),
      sources_(sources),
      n_(n),
      noise_var_(core::checked_noise_var(noise_var))
{
}

void demapper::set_noise_var(double noise_var)
{
    const lock_type lock(d_setlock);
    noise_var_ = core::checked_noise_var(noise_var);
}

void demapper::process(frame& frame, int /*worker*/)
{
    const lock_type lock(d_setlock);
    const core::Observation observation{frame.input<gr_complex>(0),
                                        {frame.input<gr_complex>(1), true},
                                        {frame.input<gr_complex>(sources_ == 1 ? 1 : 2), true},
                                        noise_var_};
    kernel_.llrs(observation, n_, frame.output<float>(0));
}

} // namespace gr::pnc
