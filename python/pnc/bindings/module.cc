#include "bindings.h"

#include <gnuradio/pnc/core/simd.h>

PYBIND11_MODULE(_native, module)
{
    using namespace gr::pnc;

    module.attr("version") = PNC_VERSION;
    module.def("simd_targets", &core::simd_targets, "The instruction sets on offer, best first.");
    module.def("simd_target", &core::simd_target, "The instruction set in use.");
    module.def("use_simd_target", &core::use_simd_target, "Use one of simd_targets() from now on.");

    bindings::bind_codes(module);
    bindings::bind_relaying(module);
    bindings::bind_signals(module);
    bindings::bind_ofdm(module);
    bindings::bind_link(module);
    bindings::bind_hpnc(module);
    bindings::bind_lattice(module);
    bindings::bind_udc(module);

#ifdef PNC_WITH_BLOCKS
    // Registers gr::block, the base of ours.
    py::module::import("gnuradio.gr");
    bindings::bind_scheduler(module);
    bindings::bind_relaying_blocks(module);
    bindings::bind_scheme_blocks(module);
    module.attr("has_blocks") = true;
#else
    module.attr("has_blocks") = false;
#endif
}
