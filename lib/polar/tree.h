// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/polar/code.h>

namespace gr::noma::polar {

//! What a node's positions of u hold. Several of these decode without going further down.
enum class node : uint8_t {
    frozen,
    free,
    repetition,   //!< all frozen but the last
    parity_check, //!< all free but the first
    steering,     //!< one check bit, which follows from the earlier bits
    mixed,
};

//! Node 1 is the root, and node i's halves are 2i and 2i + 1.
struct tree {
    explicit tree(const code& code);

    std::vector<node> nodes;
    std::vector<int> unfrozen; //!< positions, rising
};

std::unique_ptr<codes::decoder_engine> make_engine(std::shared_ptr<const code> code,
                                                   const codes::decoder_options& options);

} // namespace gr::noma::polar
