// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ldpc/graph.h"

namespace gr::noma::ldpc {

/*!
 * Every address of one iteration, worked out ahead, for one vector width.
 *
 * F frames are interleaved, so that bit i of frame f lies at i F + f in its column. A
 * rotation by p is then a rotation by p F of one column of length Z F, and one kernel
 * serves a large Z (F = 1), a small one, and a matrix with no structure (Z = 1, a frame
 * in each lane).
 *
 * A column stays in the rotation of its last use: a layer reads it with unaligned loads
 * and writes it, aligned, to the column's other slot. A slot's first vector is repeated
 * after its end, so that no load has to wrap. With Z = 1, columns are updated in place.
 */
struct schedule {
    //! Vectors of checks of one degree: a layer, or with Z = 1 several in a row.
    struct group {
        uint32_t degree; //!< without the leaf
        uint32_t vectors;
        uint32_t first_load;
        uint32_t first_store;
    };
    //! Where a column lies between iterations: slot[i] is the column's [i + rotation].
    struct home {
        uint32_t offset;
        uint32_t rotation;
    };

    schedule(const decoding_graph& graph, size_t lanes, size_t frames);

    size_t frames;
    size_t length; //!< of a column: Z F
    std::vector<group> groups;
    std::vector<home> homes;
    //! For each vector of checks: its leaf's offset, then its edges'.
    std::vector<uint32_t> loads;
    //! The same, between iterations.
    std::vector<uint32_t> home_loads;
    //! For each layer, the slots that it writes.
    std::vector<uint32_t> stores;

    //! A vector of bits known to be zero, which is the leaf of checks that have none.
    static constexpr uint32_t no_leaf = 0;
    size_t posterior_count;
    size_t message_count = 0;
    size_t max_degree = 0;
};

//! A schedule for each useful number of frames, fewest first.
std::vector<schedule>
make_schedules(const decoding_graph& graph, size_t lanes, bool early_stop);

} // namespace gr::noma::ldpc
