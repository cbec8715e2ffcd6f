// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/ofdm_opening.h"

#include "support/vectors.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::noma::burst {
namespace {

constexpr size_t sps = ofdm_layout::sps;
constexpr size_t word_samples = chips * sps;
constexpr size_t preamble_samples = preamble_symbols * sps;
constexpr size_t lags = 5;
// The marker's own sidelobes are under this share of its peak.
constexpr float sidelobe_share = 0.05F;

// Noise passes this, at some delay, about once in a hundred times. The header's CRC then
// decides.
float least_peak(size_t rx) { return 8 + 2 * static_cast<float>(rx); }

} // namespace

path_span span_of_paths(const std::vector<float>& profile, float least, size_t width)
{
    std::vector<size_t> peaks;
    for (size_t i = 0; i < profile.size(); ++i) {
        const bool is_top = (i == 0 || profile[i] >= profile[i - 1]) &&
                            (i + 1 == profile.size() || profile[i] >= profile[i + 1]);
        if (is_top && profile[i] >= least)
            peaks.push_back(i);
    }
    const auto middle = static_cast<double>(profile.size()) / 2;
    path_span best{ middle, middle };
    float most = 0;
    for (size_t first = 0; first < peaks.size(); ++first) {
        float power = 0;
        size_t last = first;
        // One more sample, as each peak is rounded to one.
        for (size_t i = first; i < peaks.size() && peaks[i] <= peaks[first] + width + 1;
             last = i++)
            power += profile[peaks[i]];
        if (power > most) {
            most = power;
            best = { static_cast<double>(peaks[first]),
                     static_cast<double>(peaks[last]) };
        }
    }
    return best;
}

opening_reader::opening_reader(const ofdm_layout& shape)
    : d_doubt(shape.doubt()),
      d_prefix(shape.frame->grid.prefix),
      d_slack(div_up(d_prefix, word_samples)),
      d_turned(2, 2 * (d_doubt + preamble_samples) + 4),
      d_smoothed(d_turned),
      d_matches(3, d_turned.stride()),
      d_profile(2 * d_doubt + 1 +
                std::min<size_t>(shape.frame->grid.points, preamble_samples))
{
    for (size_t i = 0; i < marker_symbols; ++i)
        d_marker[i] = layout::marker(i);
    for (size_t i = 0; i < d_smoothing.size(); ++i)
        d_smoothing[i] = static_cast<float>(pulse(static_cast<double>(i) / sps - 0.5));
}

// For each lag, of 1, 2, 4, 8 and 16 words, each word's sum of a later sample times the
// conjugate of its own. The first word is `slack` before the candidate.
void opening_reader::sum_words(const planes& samples,
                               const preamble_search::candidate& found,
                               const std::vector<sample>& offsets)
{
    const size_t first = found.at - d_slack * word_samples;
    const size_t count = words + 2 * d_slack;
    d_word_sums.assign(lags * count, 0);
    for (size_t r = 0; r < offsets.size(); ++r) {
        derotate(samples[2 * r] + first,
                 samples[2 * r + 1] + first,
                 count * word_samples,
                 offsets[r],
                 found.cycles,
                 d_turned[0],
                 d_turned[1]);
        for (size_t stage = 0, lag = 1; stage < lags; ++stage, lag *= 2) {
            lag_products(d_turned[0],
                         d_turned[1],
                         (count - lag) * word_samples,
                         lag * word_samples,
                         d_matches[0],
                         d_matches[1],
                         false);
            for (size_t word = 0; word + lag < count; ++word) {
                const float* real = d_matches[0] + word * word_samples;
                const float* imag = d_matches[1] + word * word_samples;
                d_word_sums[stage * count + word] +=
                    sample(std::reduce(real, real + word_samples),
                           std::reduce(imag, imag + word_samples));
            }
        }
    }
}

// With their signs taken off, a path's words are equal. Echoes can leave the candidate
// between two paths, so each shift by whole words is tried. Each lag is twice the last,
// so its phase is near what that one foretells.
double opening_reader::carrier_error() const
{
    const size_t count = words + 2 * d_slack;
    std::array<sample, lags> best{};
    float most = 0;
    for (size_t shift = 0; shift <= 2 * d_slack; ++shift) {
        std::array<sample, lags> sums{};
        float size = 0;
        for (size_t stage = 0, lag = 1; stage < lags; ++stage, lag *= 2) {
            for (size_t word = 0; word + lag < words; ++word)
                sums[stage] += d_word_sums[stage * count + shift + word] *
                               (word_sign(word) * word_sign(word + lag));
            size += std::abs(sums[stage]);
        }
        if (size > most) {
            most = size;
            best = sums;
        }
    }
    double cycles = 0;
    for (size_t stage = 0; stage < lags; ++stage) {
        const double angle = 2 * M_PI * static_cast<double>(word_samples << stage);
        cycles += std::arg(std::complex<double>(best[stage]) *
                           std::polar(1.0, -angle * cycles)) /
                  angle;
    }
    return cycles;
}

void opening_reader::match_marker(const planes& samples,
                                  size_t first,
                                  double cycles,
                                  const std::vector<sample>& offsets)
{
    const size_t count = d_profile.size() + (marker_symbols - 1) * sps;
    std::fill(d_profile.begin(), d_profile.end(), 0);
    for (size_t r = 0; r < offsets.size(); ++r) {
        derotate(samples[2 * r] + first - 1,
                 samples[2 * r + 1] + first - 1,
                 count + 2,
                 offsets[r],
                 cycles,
                 d_turned[0],
                 d_turned[1]);
        for (size_t part = 0; part < 2; ++part) {
            correlate(d_turned[part],
                      { d_smoothing.data(), d_smoothing.size(), 1 },
                      count,
                      d_smoothed[part]);
            correlate(d_smoothed[part],
                      { d_marker.data(), marker_symbols, sps },
                      d_profile.size(),
                      d_matches[part]);
        }
        norms(d_smoothed[0], d_smoothed[1], count, d_matches[2]);
        const float* powers = d_matches[2] + d_doubt;
        const float energy = std::reduce(powers, powers + marker_symbols * sps) / sps;
        norms(d_matches[0], d_matches[1], d_profile.size(), d_matches[2]);
        for (size_t i = 0; i < d_profile.size() && energy > 0; ++i)
            d_profile[i] += d_matches[2][i] / energy;
    }
}

std::optional<opening_reader::outcome>
opening_reader::read(const planes& samples,
                     const preamble_search::candidate& found,
                     const std::vector<sample>& offsets)
{
    sum_words(samples, found, offsets);
    const double turn = (found.cycles + carrier_error()) * word_samples;
    const double reach = ofdm_layout::max_carrier_offset * word_samples;
    const float least = least_peak(offsets.size());
    float peak = least;
    std::optional<double> carrier;
    for (auto whole = static_cast<int>(std::ceil(-reach - turn)); whole + turn <= reach;
         ++whole) {
        const double cycles = (whole + turn) / word_samples;
        match_marker(samples, found.at + preamble_samples - d_doubt, cycles, offsets);
        const float own = *std::max_element(d_profile.begin(), d_profile.end());
        if (own > peak) {
            peak = own;
            carrier = cycles;
            d_best = d_profile;
        }
    }
    // A sighting may come early, from a part of the preamble. The marker's sidelobes
    // could then pass for a path, and the header's code is strong enough to decode from
    // that wrong place.
    const size_t places = 2 * d_doubt + 1;
    if (!carrier || std::max_element(d_best.begin(), d_best.end()) - d_best.begin() >=
                        static_cast<long>(places))
        return std::nullopt;
    d_best.resize(places);
    const path_span span =
        span_of_paths(d_best, std::max(least, sidelobe_share * peak), d_prefix);
    const auto origin = static_cast<double>(d_doubt);
    return outcome{ *carrier,
                    { span.first - origin, span.last - origin },
                    peak / static_cast<double>(marker_symbols * offsets.size()) };
}

} // namespace gr::noma::burst
