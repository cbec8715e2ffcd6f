// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/code.h>

#include "ldpc/runs.h"

namespace gr::noma::ldpc {

/*!
 * The part of H that a decoder works on, in the order that it does so. It is the same on
 * every instruction set.
 *
 * Columns that hold only fillers are dropped. A parity column of degree one is its
 * check's "leaf": it needs no stored message and no update. A check whose leaf was never
 * sent says nothing, and is dropped too.
 */
struct decoding_graph {
    struct edge {
        int column;
        int shift;
    };
    struct layer {
        std::vector<edge> edges;
        int leaf; //!< a column, at shift 0, or -1
    };

    explicit decoding_graph(const code& code);

    //! The code's Z, or 1 if a block holds several circulants, which one layer cannot do.
    size_t z;
    size_t columns = 0;
    size_t message_columns = 0; //!< those that hold message bits come first
    std::vector<layer> layers;

    // Offsets into one frame of columns x z values.
    placement sent;
    placement message;
    std::vector<uint32_t> fillers;
    std::vector<int> inverted; //!< of the bits sent
    bool repeats = false;      //!< some position is sent more than once
};

} // namespace gr::noma::ldpc
