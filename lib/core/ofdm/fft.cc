#include "ofdm/fft.h"

#include <fftw3.h>

#include <algorithm>
#include <map>
#include <mutex>

namespace gr::pnc::core {
namespace {

fftwf_complex* raw(Sample* samples) { return reinterpret_cast<fftwf_complex*>(samples); }

} // namespace

struct Fft::Plans {
    fftwf_plan forward;
    fftwf_plan backward;
};

// Plans never change, so all threads share them. They are estimated and not measured, or a seed
// would not give the same result twice.
const Fft::Plans& Fft::plans_for(int size, Sample* in, Sample* out)
{
    static std::mutex mutex;
    static auto& plans = *new std::map<int, Plans>;
    const std::lock_guard lock(mutex);
    if (plans.empty()) {
        // GNU Radio's blocks plan too, under a lock of their own.
        fftwf_make_planner_thread_safe();
    }
    if (plans.count(size) == 0) {
        const auto plan = [&](int sign) {
            return fftwf_plan_dft_1d(size, raw(in), raw(out), sign, FFTW_ESTIMATE);
        };
        plans[size] = {plan(FFTW_FORWARD), plan(FFTW_BACKWARD)};
    }
    return plans[size];
}

Fft::Fft(int size)
    : size(size),
      in(reinterpret_cast<Sample*>(fftwf_alloc_complex(2 * size))),
      out(in + size),
      memory_(in, fftwf_free),
      plans_(plans_for(size, in, out))
{
    std::fill_n(in, size, 0);
}

int Fft::good_size(int least)
{
    int power = 64;
    while (2 * power < least) {
        power *= 2;
    }
    return least <= power ? power : least <= power / 4 * 5 ? power / 4 * 5 : 2 * power;
}

void Fft::forward() { fftwf_execute_dft(plans_.forward, raw(in), raw(out)); }
void Fft::backward() { fftwf_execute_dft(plans_.backward, raw(in), raw(out)); }

std::pair<double, float> Fft::peak(int reach) const
{
    const auto power = [this](int bin) {
        const Sample value = out[bin < 0 ? bin + size : bin];
        return value.real() * value.real() + value.imag() * value.imag();
    };
    reach = std::min(reach, size / 2);
    int best = 0;
    float most = power(0);
    for (int bin = -reach; bin <= reach; ++bin) {
        if (power(bin) > most) {
            most = power(best = bin);
        }
    }
    const float below = power(best - 1);
    const float above = power(best + 1);
    const float bend = 2 * most - below - above;
    const float shift = bend > 0 ? std::clamp((above - below) / (2 * bend), -0.5F, 0.5F) : 0;
    return {(best + static_cast<double>(shift)) / size, most};
}

std::vector<Sample> tone(double frequency, int count)
{
    std::vector<Sample> samples(count);
    const auto step = std::polar(1., 2 * M_PI * frequency);
    std::complex<double> phasor = 1;
    for (Sample& sample : samples) {
        sample = Sample(phasor);
        phasor *= step;
    }
    return samples;
}

} // namespace gr::pnc::core
