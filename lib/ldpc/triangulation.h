// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/code.h>

#include <vector>

namespace gr::noma::ldpc {

//! An approximately triangular order of H's block rows (Richardson and Urbanke,
//! "Efficient Encoding of Low-Density Parity-Check Codes").
struct triangulation {
    //! Each pivot's row gives its column, from earlier pivots' and from free columns.
    std::vector<circulant> pivots;
    //! The block rows left without a pivot.
    std::vector<int> gap_rows;
};

//! Takes pivots only from block columns `first_column` onwards.
triangulation triangulate(const code& code, int first_column);

//! The circulants of each block row.
std::vector<std::vector<circulant>> by_row(const code& code);

} // namespace gr::noma::ldpc
