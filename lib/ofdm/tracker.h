// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/wiener.h"

namespace gr::noma::ofdm {

//! The points that a cell may hold, each as `terms` antennas and their values.
struct point_table {
    size_t terms = 1;
    std::vector<size_t> antennas;
    std::vector<sample> values;

    size_t size() const { return values.size() / terms; }
};

/*!
 * Follows the channel from its training on, with each symbol's soft decisions as the
 * pilots for the next.
 *
 * In each cell it takes the mean, over the points x that may have been sent, of
 * (y - H x) x'. That is the step in H that makes y more likely. The steps are smoothed
 * across the band by the delay basis, and a share of each is taken.
 */
class tracker final : public estimator
{
public:
    static constexpr size_t max_points = 4096;

    tracker(const layout::sptr& frame,
            size_t rx,
            const std::vector<sample>& points,
            double margin);

    double estimate(heard_frame& heard, double noise_power) override;

private:
    //! Returns the variance that the steps' noise leaves.
    double choose_shares(double noise_power);
    void follow(const heard_frame& heard, size_t index, double noise_power);

    layout::sptr d_frame;
    point_table d_points;
    wiener_estimator d_trained;
    delay_basis d_basis;
    complex_rows d_current; // a row for each link
    complex_rows d_steps;
    complex_rows d_modes; // the share of each, and a step's
    buffer<float> d_scratch;
};

} // namespace gr::noma::ofdm
