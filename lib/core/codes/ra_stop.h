#pragma once

#include <gnuradio/pnc/core/types.h>

namespace gr::pnc::core {

/// When an RA word counts as decoded. Every word of information bits is valid, so the posteriors
/// must tell. A light codeword close to the true one leaves a little doubt for good; then it is
/// enough that it no longer moves.
///
/// Bits on short cycles hear their own echo, and can be sure of the wrong value for a sweep or two.
/// Encoded again, they invert a long stretch of the codeword, which a few samples show. Such a
/// word is "disputed", and gets a few more sweeps.
class RaStop
{
public:
    static constexpr std::ptrdiff_t steps_a_sample = 8;
    static constexpr std::ptrdiff_t steps_a_stretch = 128;
    static constexpr float most_odds_a_sample = 1e2F;
    static constexpr double damning_odds = 1e5;

    /// With more doubt no word is decoded.
    static constexpr float most_doubt = 0.1F;

    void reset() { waits_ = 0; }

    template <class IsDisputed>
    bool is_decoded(float doubt, float previous_doubt, IsDisputed is_disputed)
    {
        const bool is_settled =
            doubt < most_doubt && std::abs(doubt - previous_doubt) < 0.1F * doubt;
        return (doubt < 1e-5F || is_settled) && (!is_disputed() || ++waits_ > most_waits);
    }

private:
    static constexpr int most_waits = 3;

    int waits_ = 0;
};

} // namespace gr::pnc::core
