// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/pilots.h"

namespace gr::noma::ofdm {

//! From a frame's cells to a detector's symbols and states, through an estimator.
class cell_reader
{
public:
    //! \param margin as for make_estimator()
    cell_reader(layout::sptr frame,
                size_t rx,
                const estimator_choice& choice,
                double margin);

    //! The row to fill with this symbol's transform.
    sample* cells(size_t symbol, size_t antenna)
    {
        return d_heard.cells[symbol * d_heard.rx + antenna];
    }

    //! Returns the noise power, with the estimate's error added.
    double estimate(double noise_power, bool follows_phase);
    //! Writes the first `count` symbols of each antenna, and their states.
    void write(size_t count, sample* const* symbols, sample* states) const;
    //! The same with the true state, a matrix for each used carrier, and no estimate.
    void write(const sample* truth, sample* const* symbols, sample* states) const;

private:
    void
    write_symbols(size_t index, size_t count, float weight, sample* const* symbols) const;

    layout::sptr d_frame;
    heard_frame d_heard;
    std::unique_ptr<estimator> d_estimator;
    pilot_check d_pilots;
    bool d_may_go_stale;
    std::vector<float> d_weights;  // of each symbol
    std::vector<uint16_t> d_ranks; // of each bin, among the used carriers
};

//! Returns `rx` if a frame's gains on so many antennas fit in memory.
size_t checked_antennas(const layout& frame, int rx);

} // namespace gr::noma::ofdm
