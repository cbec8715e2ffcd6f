// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/multipath.h>

#include "channel/fading.h"
#include "support/rows.h"

namespace gr::noma {

/*!
 * The gain of each path on each link, with its power in it: term = link x paths + path.
 *
 * Gains that move are known at knots, and are joined by lines. At the highest Doppler
 * that errs by -30 dB, and at 1 kHz and 10 Msample/s by -110 dB.
 */
class path_gains
{
public:
    //! A line of sight's share of the channel's Doppler, from 3GPP TR 38.901.
    static constexpr double sight_share = 0.7;
    static constexpr size_t knot_samples = 16;
    static constexpr size_t page_samples = fading::page * knot_samples;

    explicit path_gains(const multipath_options& options);

    bool is_frozen() const { return d_hold > 1; }
    size_t terms() const { return d_terms; }
    void set_doppler(double doppler);

    //! Goes to this sample. Returns how many from there on are at hand. It never goes
    //! back.
    uint64_t seek(uint64_t position);
    //! The knot at or before a sample at hand. The next is `knot_step()` further.
    const sample* knot(uint64_t position) const { return d_knots[row_of(position)]; }
    size_t knot_step() const { return is_frozen() ? 0 : d_knots.stride(); }
    //! Each term's mean over a window of the grid that has just passed, in a row of
    //! terms.
    void mean(uint64_t first, size_t count, sample* means);

private:
    size_t row_of(uint64_t position) const;
    //! Writes `count` gains of each term, from this draw on, in rows from `row`.
    void draw(uint64_t first, size_t count, size_t row);

    std::vector<path> d_paths;
    std::vector<sample> d_line_of_sight;
    uint64_t d_hold;
    double d_doppler;
    size_t d_terms;
    std::vector<std::unique_ptr<fading>> d_fadings; // null for a path that does not fade
    std::complex<double> d_sight_phase = 1;
    size_t d_kept; // knots from before the page, as a window may begin there
    complex_rows d_knots;
    uint64_t d_pages = 0; // made so far; or if it is frozen, draws
    std::vector<sample> d_weights;
};

} // namespace gr::noma
