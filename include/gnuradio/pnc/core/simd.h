#pragma once

#include <string>
#include <vector>

namespace gr::pnc::core {

/// The instruction sets that were compiled in and that this processor runs, best first. The last
/// is "portable".
std::vector<std::string> simd_targets();

/// The one in use.
std::string simd_target();

/// Makes the whole process use one of simd_targets(). Call it while no kernel runs.
void use_simd_target(const std::string& name);

} // namespace gr::pnc::core
