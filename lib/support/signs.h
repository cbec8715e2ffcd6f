// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>

namespace gr::noma {

//! The sequence of x^9 + x^5 + 1, started from all ones, as 1 and -1.
inline float scrambling_sign(size_t index)
{
    static constexpr std::array<float, 511> signs = [] {
        std::array<float, 511> sequence{};
        unsigned state = 0x1FF;
        for (float& sign : sequence) {
            const unsigned bit = (state >> 8U ^ state >> 4U) & 1U;
            state = (state << 1U | bit) & 0x1FFU;
            sign = bit != 0 ? 1 : -1;
        }
        return sequence;
    }();
    return signs[index % signs.size()];
}

} // namespace gr::noma
