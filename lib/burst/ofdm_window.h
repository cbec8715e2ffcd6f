// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/ofdm_layout.h"
#include "ofdm/fourier.h"
#include "support/rows.h"

namespace gr::noma::burst {

//! What a receiver believes of a burst.
struct ofdm_alignment {
    //! Where its first symbol would arrive on the earliest path that the window allows,
    //! in samples after the search's place.
    double start = 0;
    double drift = 0;  //!< each sample comes this much of one later than the last
    double cycles = 0; //!< a sample, once it is upright
    bool is_inverted = false;
    std::vector<sample> offsets; //!< each antenna's DC, as it was received
    std::vector<float> scales;   //!< and its gain
};

//! Transforms any symbol of a burst, with its carrier, clock and DC taken out.
class ofdm_window
{
public:
    explicit ofdm_window(const ofdm::grid& grid);

    //! The burst is at sample `at`. The samples must outlast the calls that follow.
    void align(const planes& samples, size_t at, const ofdm_alignment& alignment);
    //! \param cells a row of bins
    void transform(size_t symbol, size_t antenna, sample* cells);

private:
    size_t d_points;
    size_t d_prefix;
    ofdm::fourier d_forward;
    buffer<float> d_carriers; // of each bin, in cycles per sample
    complex_rows d_rows;      // the carrier's turns over a window, and a window
    const planes* d_samples = nullptr;
    size_t d_at = 0;
    ofdm_alignment d_alignment;
};

} // namespace gr::noma::burst
