// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/simd.h>

#include "support/require.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/simd.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

// It is dispatched as a kernel is, so it tells which of their paths runs.
int64_t running_target() { return HWY_TARGET; }

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(running_target);

namespace {

std::string target_name(int64_t target)
{
    if (target == HWY_AVX3)
        return "AVX-512";
    if (target == HWY_EMU128 || target == HWY_SCALAR)
        return "portable";
    // Some versions spell it Neon, and some tell apart extensions that no kernel uses.
    return HWY_ARCH_ARM ? "NEON" : hwy::TargetName(target);
}

std::vector<int64_t> usable_targets()
{
    std::vector<int64_t> targets;
    // With one target this asks nothing of the CPU, so Highway misses no crypto unit.
    int64_t usable = HWY_SUPPORTED_TARGETS;
    usable &= HWY_TARGETS;
    for (int64_t left = usable; left != 0; left &= left - 1)
        targets.push_back(left & -left);
    return targets;
}

// Taken once, before any call of set_simd_target() hides some.
const std::vector<int64_t>& all_targets()
{
    static const std::vector<int64_t> targets = usable_targets();
    return targets;
}

} // namespace

std::vector<std::string> simd_targets()
{
    std::vector<std::string> names;
    for (const int64_t target : all_targets())
        names.push_back(target_name(target));
    return names;
}

std::string simd_target() { return target_name(HWY_DYNAMIC_DISPATCH(running_target)()); }

void set_simd_target(const std::string& name)
{
    std::string allowed;
    for (const int64_t target : all_targets()) {
        if (target_name(target) == name) {
            hwy::DisableTargets(target - 1); // better targets have lower bits
            return;
        }
        allowed += (allowed.empty() ? "" : ", ") + target_name(target);
    }
    refuse("the SIMD target must be one of ", allowed, " on this CPU, not '", name, "'");
}

} // namespace gr::noma
#endif
