// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/layout.h"

namespace gr::noma::burst {

/*!
 * Finds preambles, at any level and carrier offset.
 *
 * z is the correlation with the short word. Each z times the conjugate of the one a word
 * earlier has the carrier's phase step and a known sign, so these products add up. The
 * sum is compared with the energy of the same z's. Tones and DC cancel, as the signs
 * balance.
 */
class preamble_search
{
public:
    static constexpr size_t chunk = 4096;

    struct candidate {
        size_t at;     //!< the sample of the first symbol
        double cycles; //!< a sample
    };

    explicit preamble_search(size_t sps);

    //! The samples that find() reads before `first`, and after its last place.
    size_t reach_back() const { return d_sps; }
    size_t reach() const { return (preamble_symbols + 1) * d_sps + d_window; }

    /*!
     * Looks at up to `chunk` places from `first` in `samples`, which has a pair of rows
     * for each antenna. It returns the strongest place near the first that passes.
     */
    std::optional<candidate> find(const planes& samples, size_t first, size_t count);

private:
    size_t d_sps;
    size_t d_window;
    std::vector<float> d_smoothing; // close enough to the matched filter
    std::array<float, chips> d_word{};
    std::array<float, words - 1> d_sign_steps{};
    std::array<float, words> d_ones{};
    planes d_smoothed;
    planes d_matches;
    planes d_products;
    planes d_sums;
};

} // namespace gr::noma::burst
