// SPDX-License-Identifier: GPL-3.0-or-later
// Timing, frequency and the channel, from known symbols. `symbols` has a pair of rows for
// each antenna.
#pragma once

#include "burst/layout.h"

namespace gr::noma::burst {

inline sample symbol_at(const planes& symbols, size_t antenna, size_t at)
{
    return { symbols[2 * antenna][at], symbols[2 * antenna + 1][at] };
}

/*!
 * Symbols p that are sampled e late come out as g (p + e q), where q is p filtered by the
 * pulse's slope. For real p the two are orthogonal, so each has its own correlation.
 */
class timing_detector
{
public:
    explicit timing_detector(std::vector<float> known);

    //! How late the known symbols at `at` were sampled, from -1/2 to 1/2.
    double lateness(const planes& symbols, size_t at) const;
    //! That estimate's variance, times the SNR of a symbol.
    double variance() const { return 0.5 / d_slope_energy; }

private:
    std::vector<float> d_known;
    std::vector<float> d_slopes;
    double d_slope_energy = 0;
};

/*!
 * The frequency, in cycles per symbol and within `reach`, at which `values` add up best.
 * They are [time][series], and only each series need be coherent.
 */
double best_frequency(const std::vector<sample>& values,
                      const std::vector<double>& times,
                      double reach);

/*!
 * Smooths noisy `values`, [time][series], with the triangular window of the least risk by
 * Stein's estimate: wide for a steady channel, and narrow for one that moves.
 */
void smooth(std::vector<sample>& values,
            size_t series,
            double noise,
            std::vector<sample>& scratch);

//! Cancels an echo on each antenna, if the head shows one.
class equaliser
{
public:
    explicit equaliser(size_t symbols);

    //! The symbols that apply() reads past `count`.
    static constexpr size_t reach = 16;

    //! \param head the head's symbols, as they were sent
    void apply(const sample* head, size_t count, planes& symbols);

private:
    planes d_head;
    planes d_input;
};

} // namespace gr::noma::burst
