#pragma once

#include <gnuradio/pnc/core/types.h>

#include <memory>

namespace gr::pnc::core {

/// Unnormalised transforms of one size, from `in` to `out`, by FFTW. They leave `in` as it is.
class Fft
{
public:
    explicit Fft(int size);

    /// A size of at least this many that FFTW is fast at.
    static int good_size(int least);

    void forward();
    void backward();

    /// Where the largest of the bins from -reach to reach is, in cycles per sample, and its power.
    std::pair<double, float> peak(int reach) const;

    const int size;
    Sample* const in; ///< starts as zeros
    Sample* const out;

private:
    struct Plans;
    static const Plans& plans_for(int size, Sample* in, Sample* out);

    std::unique_ptr<Sample, void (*)(void*)> memory_;
    const Plans& plans_;
};

/// exp(2 pi j frequency i) for i below count.
std::vector<Sample> tone(double frequency, int count);

} // namespace gr::pnc::core
