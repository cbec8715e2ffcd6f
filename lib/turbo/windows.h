// SPDX-License-Identifier: GPL-3.0-or-later
// A block is cut into equal windows, one in each lane, and a frame's windows lie within
// one 128-bit block of a vector. A row holds the same step of each window. So
// interleaving reads another row, and shuffles within blocks, which every instruction set
// does alike.
#pragma once

#include <gnuradio/noma/turbo/code.h>

#include <array>

namespace gr::noma::turbo {

//! The byte that each byte of a block is taken from.
struct alignas(16) shuffle {
    std::array<uint8_t, 16> bytes{};
};

//! Where each row of one order comes from in the other.
struct row_order {
    std::vector<uint32_t> rows;
    std::vector<shuffle> shuffles;
};

struct window_plan {
    explicit window_plan(const code& code);

    size_t windows;
    size_t steps; //!< in each
    row_order interleaved;
    row_order natural;
    //! These give each window its neighbour's lane.
    shuffle from_previous;
    shuffle from_next;
};

} // namespace gr::noma::turbo
