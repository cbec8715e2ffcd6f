// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/writer.h"

namespace gr::noma::burst {

std::unique_ptr<writer> make_ofdm_writer(const burst_format& format);

} // namespace gr::noma::burst
