// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::noma {

//! How many of the lowest bits differ.
size_t count_errors(const uint8_t* sent, const uint8_t* received, size_t count);
//! The same, where a positive LLR is a one.
size_t count_errors(const uint8_t* sent, const float* llrs, size_t count);

} // namespace gr::noma
