// Holds every instruction set of this processor to plain decoders and to brute force. It needs no
// Python, so it also runs under an emulator and under the thread sanitizer.

#include "checks.h"

#include <gnuradio/pnc/core/simd.h>

#include <iostream>

using namespace gr::pnc;

namespace {
int count = 0;
} // namespace

void checks::expect(bool condition, const std::string& what)
{
    ++count;
    if (!condition) {
        throw std::runtime_error(core::simd_target() + ": " + what);
    }
}

int main()
try {
    for (const auto& target : core::simd_targets()) {
        core::use_simd_target(target);
        count = 0;
        checks::check_joint_decoders();
        checks::check_binary_decoders();
        checks::check_ofdm();
        std::cout << core::simd_target() << ": " << count << " checks passed\n";
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
