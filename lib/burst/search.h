// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/sighting.h"

namespace gr::noma::burst {

/*!
 * Finds preambles, at any level, upright or inverted, and at any carrier offset up to
 * max_carrier_offset.
 *
 * A sighting gives the place to a few symbols, and the offset less a whole number of
 * cycles per word. For each such number, the samples there are turned back and correlated
 * with the short word, giving z. Each z times the conjugate of the one a word earlier has
 * a known sign, so these products add up. Of the sums that are a fair share of the energy
 * of their z's, the largest wins.
 */
class preamble_search
{
public:
    static constexpr size_t most_places = 2048;

    struct candidate {
        size_t at;      //!< the sample of the first symbol
        double cycles;  //!< a sample
        float strength; //!< of its sighting
        //! If not, `at` is rough, and `cycles` lacks a whole number of cycles per word.
        bool is_confirmed = true;
    };
    struct outcome {
        std::optional<candidate> found;
        size_t next; //!< the sample to go on from
    };

    //! With `is_lenient` it gives every sighting, as strong echoes spoil their
    //! confirmation.
    preamble_search(size_t sps, bool is_lenient);

    //! The samples from one place to the next.
    size_t step() const { return preamble_sighting::step_symbols * d_sps; }
    //! The samples by which the first preamble that it finds may follow its first place.
    size_t doubt() const { return doubt_steps * step(); }
    //! How far past its last place find() may look for a preamble's first symbol.
    size_t reach() const { return peak_steps * step() + 2 * doubt(); }

    /*!
     * Tries up to most_places places from sample `first`, and stops at the first
     * preamble. `samples` has a pair of rows for each antenna. Sightings under `wary` are
     * passed over.
     */
    outcome find(const planes& samples, size_t first, size_t places, float wary);

private:
    // A weak sighting may be this far from its preamble.
    static constexpr size_t doubt_steps = 3;
    // From where a sighting passes, its peak is within two words.
    static constexpr size_t peak_steps = 8;

    struct match {
        size_t at = 0;
        double cycles = 0;
        double size = 0;
        double energy = 0;
    };

    const preamble_sighting& strongest(size_t place) const;
    match best_match(const planes& samples, size_t first, double cycles);
    std::optional<candidate> confirm(const planes& samples, size_t first, size_t place);

    size_t d_sps;
    bool d_is_lenient;
    std::vector<preamble_sighting> d_sightings;
    std::vector<float> d_smoothing; // close enough to the matched filter
    std::array<float, chips> d_word{};
    std::array<float, words - 1> d_sign_steps{};
    std::array<float, words> d_ones{};
    planes d_turned;
    planes d_smoothed;
    planes d_matches;
    planes d_products;
    planes d_sums;
};

} // namespace gr::noma::burst
