// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/simd.h>

#include "support/require.h"

#include <hwy/highway.h>

namespace gr::noma {
namespace {

std::string target_name(int64_t target)
{
    if (target == HWY_AVX3)
        return "AVX-512";
    if (target == HWY_EMU128 || target == HWY_SCALAR)
        return "portable";
    return hwy::TargetName(target);
}

// Taken once, before any call of set_simd_target() hides some.
const std::vector<int64_t>& all_targets()
{
    static const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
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

std::string simd_target()
{
    return target_name(hwy::SupportedAndGeneratedTargets().front());
}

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
