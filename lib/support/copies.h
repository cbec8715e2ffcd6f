// SPDX-License-Identifier: GPL-3.0-or-later
// Copying items of a few samples, such as channel matrices, one at a time.
#pragma once

#include <gnuradio/noma/constellation.h>

#include <cstring>
#include <type_traits>

namespace gr::noma {

//! Calls `work` with the width, which is a constant if it is a usual one. Loops over it
//! then unroll.
template <class Work>
void with_width(size_t width, Work work)
{
    if (width == 1)
        work(std::integral_constant<size_t, 1>());
    else if (width == 2)
        work(std::integral_constant<size_t, 2>());
    else if (width == 4)
        work(std::integral_constant<size_t, 4>());
    else
        work(width);
}

inline void copy_item(const sample* from, size_t width, sample* to)
{
    std::memcpy(to, from, width * sizeof(sample));
}

} // namespace gr::noma
