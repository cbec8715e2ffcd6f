// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/ofdm_window.h"

#include <map>

namespace gr::noma::burst {

/*!
 * Finds the sample clock, and what is left of the carrier, from a burst's frames.
 *
 * A known cell times the conjugate of its twin, t samples earlier, has the angle
 * 2 pi t (c - f d). There c is the carrier's error, d the clock's, and f the cell's
 * frequency. Fading adds nothing that depends on f, on average. A line is fitted to those
 * angles.
 */
class drift_finder
{
public:
    drift_finder(const ofdm_layout& shape, size_t rx);

    /*!
     * Refines an alignment whose scales give unit noise. Returns the mean power of the
     * known cells, noise included, if there were any to compare.
     */
    std::optional<double> refine(const planes& samples,
                                 size_t at,
                                 ofdm_window& window,
                                 ofdm_alignment& alignment);

private:
    struct twins {
        size_t earlier; //!< OFDM symbols of the burst
        size_t later;
        float sign;
    };
    struct products {
        std::vector<std::complex<double>> sums; //!< for each known carrier
        double count = 0;
    };

    void pair_training(const ofdm_layout& shape);
    void pair_pilots(const ofdm_layout& shape);
    void fit(ofdm_alignment& alignment) const;

    ofdm::grid d_grid;
    size_t d_rx;
    std::vector<int> d_carriers;
    std::vector<size_t> d_bins;
    std::vector<twins> d_twins;
    std::map<size_t, products> d_products; // by the symbols between twins
    complex_rows d_rows;
};

} // namespace gr::noma::burst
