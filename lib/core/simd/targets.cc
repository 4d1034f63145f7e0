#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/targets.cc"
#include <hwy/foreach_target.h>

#include <gnuradio/pnc/core/simd.h>
#include <gnuradio/pnc/core/types.h>
#include <hwy/highway.h>

namespace gr::pnc::core::HWY_NAMESPACE {

std::int64_t running_target() { return HWY_TARGET; }

} // namespace gr::pnc::core::HWY_NAMESPACE

#if HWY_ONCE
namespace gr::pnc::core {
namespace {

std::string name_of(std::int64_t target)
{
    if (target == HWY_SCALAR || target == HWY_EMU128) {
        return "portable";
    }
    if (target == HWY_AVX3) {
        return "AVX-512";
    }
    const std::string name = hwy::TargetName(target);
    return name == "NEON_WITHOUT_AES" ? "NEON" : name;
}

const std::vector<std::int64_t>& available()
{
    // Asked once, because Highway's answer shrinks when a target is chosen.
    static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

} // namespace

HWY_EXPORT(running_target);

std::vector<std::string> simd_targets()
{
    std::vector<std::string> names;
    for (const auto target : available()) {
        names.push_back(name_of(target));
    }
    return names;
}

std::string simd_target() { return name_of(HWY_DYNAMIC_DISPATCH(running_target)()); }

void use_simd_target(const std::string& name)
{
    std::string known;
    for (const auto target : available()) {
        if (name_of(target) == name) {
            // Better targets have lower bits. A kernel that lacks this one takes the next best.
            hwy::DisableTargets(target - 1);
            return;
        }
        known += " " + name_of(target);
    }
    throw std::invalid_argument("unknown SIMD target '" + name + "'; this machine runs:" + known);
}

} // namespace gr::pnc::core
#endif
