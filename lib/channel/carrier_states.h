// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/path_gains.h"

namespace gr::noma {

/*!
 * The true state of each carrier of a grid. A path gives its mean over the transform's
 * window, turned by its delay. If it lies e samples past the prefix, 1 - e / N of it
 * counts.
 */
class carrier_states
{
public:
    explicit carrier_states(const multipath_options& options);

    //! Notes each symbol that has ended by this sample.
    void advance(path_gains& gains, uint64_t position);
    size_t ready() const
    {
        return (d_means.size() - d_read) / d_terms * d_carriers + d_left;
    }
    //! Writes `count` matrices, or with null discards them.
    void take(sample* states, size_t count);

private:
    void expand();

    ofdm::grid d_grid;
    size_t d_carriers;
    size_t d_paths;
    size_t d_links;
    size_t d_terms;
    double d_error_power;
    random_stream d_errors;
    complex_rows d_turns; // a row of carriers for each path
    complex_rows d_mean;
    uint64_t d_noted = 0;
    uint64_t d_expanded = 0;
    std::vector<sample> d_means; // of the symbols that wait, from d_read on
    size_t d_read = 0;
    complex_rows d_current; // a row of carriers for each link
    size_t d_left = 0;      // of its carriers
    planes d_draws;
};

//! The mean power that other carriers and symbols put in a cell, if all are in use.
double expected_interference(const multipath_options& options);

} // namespace gr::noma
