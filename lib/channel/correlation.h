// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/constellation.h>

namespace gr::noma {

//! The square root of a correlation as channel_options gives it; empty for the identity.
std::vector<sample>
correlation_root(const char* name, const std::vector<sample>& given, int size);

} // namespace gr::noma
