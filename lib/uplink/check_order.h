// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/code.h>

#include <cstdint>

namespace gr::noma {

/*!
 * The checks of a code in the order of a forward pass, as steps of `slots` checks each.
 *
 * The checks of a step have one degree and share no column, so doing them at once is the
 * same as doing them in turn. Where there is no such partner, a slot has only edges to
 * the `spare` column.
 */
struct check_order {
    check_order(const ldpc::code& code, size_t slots, uint32_t spare);

    size_t steps() const { return starts.size() - 1; }

    //! Step s has edges starts[s] to starts[s + 1] - 1.
    std::vector<uint32_t> starts{ 0 };
    //! As [edge][slot].
    std::vector<uint32_t> columns;
};

} // namespace gr::noma
