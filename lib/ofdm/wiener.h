// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/delay_basis.h"
#include "ofdm/estimator.h"

namespace gr::noma::ofdm {

/*!
 * The prior's correlation over this many OFDM symbols: Jakes' at 1 kHz, which is 180 km/h
 * at 5.9 GHz. Where the training comes less than four times in such a period, it is
 * slower, as no estimate could follow it.
 */
double prior_correlation(const layout& frame, double symbols);

/*!
 * The linear estimate of least mean squared error, for delays even over the prefix and
 * Jakes' spectrum, from the nearest groups of training. From a single group, it is held.
 *
 * Training symbol i receives the sum over antennas a of w(a, i) h_a(t_i). The covariance
 * of those is T x F: T(i, j) = R(t_i - t_j) sum of w(a, i) conj w(a, j) in time, and the
 * delay basis's in frequency. Each is diagonalised once, with eigenvalues l and m. Then
 * only the divisors l m + N0 depend on the noise.
 */
class wiener_estimator final : public estimator
{
public:
    //! With `holds`, each group is used alone, for the symbols up to the next.
    wiener_estimator(layout::sptr frame, size_t rx, double margin, bool holds = false);

    double estimate(heard_frame& heard, double noise_power) override;

private:
    //! What stretches of one shape share. Symbols count from the earlier group's first.
    struct pattern {
        size_t first;
        size_t end;
        std::vector<size_t> groups;
        size_t observed;                //!< training symbols
        std::vector<double> strengths;  //!< l
        std::vector<sample> to_modes;   //!< [mode][observed symbol]
        std::vector<sample> from_modes; //!< [symbol][antenna][mode]
        std::vector<double> uses; //!< [mode]: the sum of |from_modes|^2 over data cells
        complex_rows divisors;    //!< their inverses, [time mode][delay mode]
    };

    pattern
    make_pattern(size_t first, size_t end, const std::vector<size_t>& groups) const;
    void set_noise_power(double noise_power);
    void estimate_stretch(heard_frame& heard,
                          const stretch& own,
                          const pattern& shape,
                          size_t antenna);

    layout::sptr d_frame;
    delay_basis d_basis;
    std::vector<stretch> d_stretches;
    std::vector<pattern> d_patterns;
    std::vector<size_t> d_pattern_of; // each stretch
    double d_noise_power = -1;
    double d_error = 0;
    complex_rows d_analysed; // a row for each antenna and training symbol
    complex_rows d_mixed;
    complex_rows d_shapes; // across the band, for each time mode
};

} // namespace gr::noma::ofdm
