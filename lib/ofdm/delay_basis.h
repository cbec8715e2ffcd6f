// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ofdm/layout.h>

#include "support/rows.h"

namespace gr::noma::ofdm {

/*!
 * The few shapes across the band that a channel can have, if its delays lie evenly over
 * the prefix.
 *
 * Its gains are h = B c, where c is white. On the carriers that are measured, the columns
 * of B are orthogonal, with squared lengths m. So from y = h + n there, the best estimate
 * of each entry of c is that of B' y, over m + N0.
 */
class delay_basis
{
public:
    //! \param sent what each measured carrier holds, of size 1; or empty for all ones
    delay_basis(const grid& own,
                double margin,
                const std::vector<int>& measured,
                const std::vector<sample>& sent = {});

    size_t rank() const { return d_strengths.size(); }
    //! m, and the mean of |B|^2 over all the used carriers.
    double strength(size_t mode) const { return d_strengths[mode]; }
    double share(size_t mode) const { return d_shares[mode]; }

    //! From a row of bins to B' y, in a row of `rank()`.
    void analyse(const sample* bins, sample* coefficients);
    //! The row of bins is, or with `adds` gains, B c.
    void synthesise(const sample* coefficients, sample* bins, bool adds = false) const;

private:
    std::vector<size_t> d_bins;
    std::vector<double> d_strengths;
    std::vector<double> d_shares;
    complex_rows d_analysis;  // a row for each measured carrier
    complex_rows d_synthesis; // a row for each mode
    std::vector<sample> d_gathered;
};

} // namespace gr::noma::ofdm
