// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/writer.h"

namespace gr::noma::burst {

//! The writer of single-carrier bursts.
std::unique_ptr<writer> make_modulator(const burst_format& format, double peak);

} // namespace gr::noma::burst
