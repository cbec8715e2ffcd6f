// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/api.h>

#include <string>
#include <vector>

namespace gr::noma {

//! The instruction sets that both this build and this CPU have, best first.
NOMA_API std::vector<std::string> simd_targets();

//! The instruction set in use.
NOMA_API std::string simd_target();

//! Switches to one of simd_targets(). Call it while no kernel is running.
NOMA_API void set_simd_target(const std::string& name);

} // namespace gr::noma
