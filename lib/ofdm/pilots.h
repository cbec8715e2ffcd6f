// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/estimator.h"

namespace gr::noma::ofdm {

//! Compares a frame's pilots with what the estimate says that they should be.
class pilot_check
{
public:
    explicit pilot_check(layout::sptr frame);

    //! Turns each symbol's gains by the phase that its pilots share, if the frame shows
    //! more of that than its noise explains.
    void follow_phase(heard_frame& heard, double noise_power);

    //! For each symbol, the factor that brings its noise down to `noise_power`, where its
    //! pilots show that the estimate has gone stale. Otherwise 1.
    const std::vector<float>& weights(const heard_frame& heard, double noise_power);

private:
    //! Sums over pilots and antennas, with y received and u expected.
    struct sums {
        std::complex<double> match; //!< y conj(u)
        double expected = 0;        //!< |u|^2
        double error = 0;           //!< |y - u|^2
        double count = 0;
    };

    void measure(const heard_frame& heard);
    //! Over the symbols within `reach` of this one.
    sums round(size_t symbol, size_t reach) const;

    layout::sptr d_frame;
    std::vector<size_t> d_bins;
    std::vector<float>
        d_signs; // in the first symbol; each other has them all times one sign
    std::vector<sums> d_before; // over all the symbols before each
    std::vector<float> d_values;
};

} // namespace gr::noma::ofdm
