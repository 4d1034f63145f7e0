#pragma once

// Small things that several blocks share.

#include <gnuradio/pnc/core/ra_code.h>
#include <gnuradio/pnc/core/sum_product.h>
#include <gnuradio/pnc/frame_block.h>

namespace gr::pnc {

using lock_type = gr::thread::scoped_lock;

inline port_size bit_port(std::int64_t items) { return {1, port_size::checked(items), true}; }
inline port_size float_port(std::int64_t items) { return port_size::of<float>(items); }
inline port_size complex_port(std::int64_t items) { return port_size::of<gr_complex>(items); }

inline std::int64_t k_of(const core::CodePtr& code)
{
    core::require(code != nullptr, "the block needs a code");
    return code->k();
}

inline std::int64_t n_of(const core::CodePtr& code)
{
    core::require(code != nullptr, "the block needs a code");
    return code->n();
}

inline const core::RaCode& ra_code_of(const core::CodePtr& code)
{
    const auto* found = dynamic_cast<const core::RaCode*>(code.get());
    core::require(found != nullptr, "a new interleaver for each packet needs an RA code");
    return *found;
}

inline void tag_outcome(frame& frame, const core::Outcome& outcome)
{
    frame.set_tag(tags::iterations, pmt::from_long(outcome.iterations));
    frame.set_tag(tags::converged, pmt::from_bool(outcome.converged));
}

} // namespace gr::pnc
