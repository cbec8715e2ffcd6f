// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/layout.h"

namespace gr::noma::burst {

/*!
 * The first, cheap look for a preamble, which no carrier offset affects.
 *
 * A preamble's words are equal but for their signs. So each sample times the conjugate of
 * the one a word earlier has the carrier's phase step and a known sign. Let b be the sum
 * of those products over a word. The strength is |sum of sign b|^2 / sum of |b|^2 over
 * the 31 pairs of words. It is near 1 for noise of any level and colour, near 0 for a
 * tone, as the signs balance, and at most 31.
 *
 * An echo one word late can cancel all but four of the b's. To allow for that, two thirds
 * of each |b|^2 can be taken from its four steps apart. Noise keeps its strength, and
 * that of a signal, whose steps agree, doubles.
 */
class preamble_sighting
{
public:
    //! The symbols from one place that is tried to the next.
    static constexpr size_t step_symbols = 2;

    //! \param band what it listens to, in cycles per symbol to each side
    preamble_sighting(size_t sps, double band, size_t most_places, bool allows_echoes);

    //! Tries `places` places from sample `first`, with a pair of rows for each antenna.
    //! Each takes a preamble's samples, and up to two symbols more on each side.
    void measure(const planes& samples, size_t first, size_t places);

    const float* strengths() const { return d_sums[2]; }
    float strength(size_t place) const { return strengths()[place]; }
    //! The carrier offset in cycles per word, less any whole number.
    double turn(size_t place) const;

private:
    static constexpr size_t word_steps = chips / step_symbols;

    size_t d_sps;
    bool d_allows_echoes;
    std::vector<float> d_filter; // empty if the band is all that there is
    std::array<float, words - 1> d_sign_steps{};
    std::array<float, words - 1> d_ones{};
    planes d_filtered;
    planes d_products;
    planes d_steps;
    planes d_words;
    planes d_sums;
};

} // namespace gr::noma::burst
