// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/estimator.h"

namespace gr::noma::ofdm {

//! Least squares: received over sent at the training, joined by lines in frequency and
//! time, and held past the last.
class interpolator final : public estimator
{
public:
    interpolator(layout::sptr frame, size_t rx);

    double estimate(heard_frame& heard, double noise_power) override;

private:
    //! A carrier with no training, between two that have.
    struct gap {
        size_t bin;
        size_t below;
        size_t above;
        float share; //!< of the one above
    };

    void measure_group(const heard_frame& heard, size_t group);

    layout::sptr d_frame;
    size_t d_links;
    std::vector<stretch> d_stretches;
    std::vector<gap> d_gaps;
    double d_noise_share = 0; // that is left after joining in frequency
    complex_rows d_unsent;    // divides each training carrier by its value
    complex_rows d_measured;  // a row for each group and link
    std::vector<sample> d_weights;
};

} // namespace gr::noma::ofdm
