// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::noma {

//! Deals the bits of `count` symbols out to rows: bit b of each goes to row `rows[b]`.
void split_symbols(const uint8_t* bits,
                   size_t count,
                   const std::vector<int>& rows,
                   uint8_t* label_bits,
                   size_t stride);

} // namespace gr::noma
