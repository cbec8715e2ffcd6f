// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/search.h"

#include "support/vectors.h"

#include <algorithm>
#include <cmath>

namespace gr::noma::burst {
namespace {

// Noise passes this at one place in a thousand, and a preamble at -2 dB reaches 15. Lower
// finds weaker bursts, and wastes more time; the radio rows of `gr-noma bench` show that.
constexpr float least_strength = 6.4F;
// A preamble reaches about 8 SNR / (1 + 8 SNR). Lower costs more attempts at a header.
constexpr double least_share = 0.5;
// In cycles per symbol: what holds a signal that is nearly on its frequency, and how far
// most of a signal reaches from its carrier.
constexpr double near_band = 0.85;
constexpr double half_width = 0.55;

} // namespace

preamble_search::preamble_search(size_t sps, bool is_lenient)
    : d_sps(sps),
      d_is_lenient(is_lenient),
      d_turned(2, 2 * doubt() + (preamble_symbols + 2) * sps),
      d_smoothed(d_turned),
      d_matches(d_turned),
      d_products(4, d_turned.stride()),
      d_sums(3, 2 * doubt() + 1)
{
    // Where there is room for other signals, the near band keeps them and their noise
    // out.
    d_sightings.emplace_back(sps, near_band, most_places + peak_steps, is_lenient);
    if (sps > 2)
        d_sightings.emplace_back(sps,
                                 max_carrier_offset * static_cast<double>(sps) +
                                     half_width,
                                 most_places + peak_steps,
                                 is_lenient);
    for (size_t i = 1; i < 2 * sps; ++i)
        d_smoothing.push_back(static_cast<float>(
            pulse(static_cast<double>(i) / static_cast<double>(sps) - 1)));
    for (size_t i = 0; i < chips; ++i)
        d_word[i] = chip(i);
    for (size_t i = 0; i + 1 < words; ++i)
        d_sign_steps[i] = word_sign(i) * word_sign(i + 1);
    d_ones.fill(1);
}

const preamble_sighting& preamble_search::strongest(size_t place) const
{
    const preamble_sighting& near = d_sightings.front();
    const preamble_sighting& wide = d_sightings.back();
    return wide.strength(place) > near.strength(place) ? wide : near;
}

// The best of the samples from `first` to two doubts later, for a carrier near `cycles`.
preamble_search::match
preamble_search::best_match(const planes& samples, size_t first, double cycles)
{
    const size_t lag = chips * d_sps;
    const size_t places = 2 * doubt() + 1;
    const size_t matches = places + (words - 1) * lag;
    const size_t smoothed = matches + lag - d_sps;
    float* energies = d_products[2];
    std::fill_n(energies, matches, 0.0F);
    for (size_t row = 0; row < samples.rows(); row += 2) {
        derotate(samples[row] + first + 1 - d_sps,
                 samples[row + 1] + first + 1 - d_sps,
                 smoothed + d_smoothing.size() - 1,
                 0,
                 cycles,
                 d_turned[0],
                 d_turned[1]);
        for (size_t part = 0; part < 2; ++part) {
            correlate(d_turned[part],
                      { d_smoothing.data(), d_smoothing.size(), 1 },
                      smoothed,
                      d_smoothed[part]);
            correlate(d_smoothed[part],
                      { d_word.data(), chips, d_sps },
                      matches,
                      d_matches[part]);
        }
        lag_products(d_matches[0],
                     d_matches[1],
                     matches - lag,
                     lag,
                     d_products[0],
                     d_products[1],
                     row != 0);
        norms(d_matches[0], d_matches[1], matches, d_products[3]);
        correlate(d_products[3], { d_ones.data(), 1, 1 }, matches, energies, true);
    }
    for (size_t part = 0; part < 2; ++part)
        correlate(d_products[part],
                  { d_sign_steps.data(), words - 1, lag },
                  places,
                  d_sums[part]);
    correlate(energies, { d_ones.data(), words, lag }, places, d_sums[2]);

    const auto sum = [&](size_t at) {
        return std::complex<double>(d_sums[0][at], d_sums[1][at]);
    };
    size_t best = 0;
    for (size_t at = 1; at < places; ++at)
        best = std::norm(sum(at)) > std::norm(sum(best)) ? at : best;
    return { first + best,
             cycles + std::arg(sum(best)) / (2 * M_PI * static_cast<double>(lag)),
             std::abs(sum(best)),
             d_sums[2][best] };
}

std::optional<preamble_search::candidate>
preamble_search::confirm(const planes& samples, size_t first, size_t place)
{
    const preamble_sighting& sighting = strongest(place);
    const auto lag = static_cast<double>(chips * d_sps);
    const double turn = sighting.turn(place);
    match best;
    const auto lowest = static_cast<int>(std::ceil(-max_carrier_offset * lag - turn));
    for (int whole = lowest; whole + turn <= max_carrier_offset * lag; ++whole) {
        const match next =
            best_match(samples, first + place * step(), (whole + turn) / lag);
        if (next.size > std::max(best.size, least_share * next.energy))
            best = next;
    }
    if (best.size == 0 && d_is_lenient)
        return candidate{
            first + place * step() + doubt(), turn / lag, sighting.strength(place), false
        };
    if (best.size == 0)
        return std::nullopt;
    return candidate{ best.at, best.cycles, sighting.strength(place) };
}

preamble_search::outcome
preamble_search::find(const planes& samples, size_t first, size_t places, float wary)
{
    for (preamble_sighting& sighting : d_sightings)
        sighting.measure(samples, first + doubt(), places + peak_steps);
    const auto strength = [&](size_t place) { return strongest(place).strength(place); };
    const float least = std::max(least_strength, wary);
    size_t place = 0;
    while (true) {
        size_t passing = places;
        for (const preamble_sighting& sighting : d_sightings)
            passing = first_above(sighting.strengths(), place, passing, least);
        if (passing >= places)
            return { std::nullopt, first + std::max(place, places) * step() };
        size_t peak = passing;
        for (size_t later = passing + 1; later <= passing + peak_steps; ++later)
            peak = strength(later) > strength(peak) ? later : peak;
        place = peak + doubt_steps;
        if (const std::optional<candidate> found = confirm(samples, first, peak))
            return { found, first + place * step() };
    }
}

} // namespace gr::noma::burst
