#pragma once

#include <gnuradio/pnc/core/types.h>

#include <memory>

namespace gr::pnc::core {

class SumProduct;

/// `sweep` uses each new message at once: forward-backward along an RA code's accumulator, and
/// layer by layer for an LDPC code. `flooding` updates all nodes of a kind together.
enum class Schedule : std::uint8_t { sweep, flooding };

/// `fast` is 8-bit fixed point, for the schedule `sweep`. A decoder refuses what it cannot do so.
enum class Arithmetic : std::uint8_t { floating, fast };

struct DecoderOptions {
    int iterations = 20; ///< a ceiling
    Schedule schedule = Schedule::sweep;
    bool early_stop = true;
    Arithmetic arithmetic = Arithmetic::floating;
};

/// A binary linear code. Immutable, so threads and blocks may share one.
class Code
{
public:
    virtual ~Code() = default;

    virtual int k() const = 0;

    /// Transmitted bits per codeword.
    virtual int n() const = 0;

    /// Encodes k bits into n, one bit a byte. Only the lowest bit of a byte counts.
    virtual void encode(const std::uint8_t* bits, std::uint8_t* codeword) const = 0;

    /// A decoder for log2(states) codewords at once. The code must outlive it.
    virtual std::unique_ptr<SumProduct> decoder(int states, DecoderOptions options) const = 0;
};

using CodePtr = std::shared_ptr<const Code>;

} // namespace gr::pnc::core
