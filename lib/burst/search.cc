// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/search.h"

#include "burst/vectors.h"

#include <cmath>

namespace gr::noma::burst {

// A preamble reaches about 8 SNR / (1 + 8 SNR). Lower finds weaker bursts, and wastes
// more time on noise; the radio rows of `gr-noma bench` show that side.
constexpr float least_share = 0.58F;

preamble_search::preamble_search(size_t sps)
    : d_sps(sps),
      d_window(2 * chips * sps),
      d_smoothed(2, chunk + reach() + chips * sps),
      d_matches(d_smoothed),
      d_products(3, chunk + reach()),
      d_sums(3, chunk + d_window)
{
    for (size_t i = 1; i < 2 * sps; ++i)
        d_smoothing.push_back(static_cast<float>(
            pulse(static_cast<double>(i) / static_cast<double>(sps) - 1)));
    for (size_t i = 0; i < chips; ++i)
        d_word[i] = chip(i);
    for (size_t i = 0; i + 1 < words; ++i)
        d_sign_steps[i] = word_sign(i) * word_sign(i + 1);
    d_ones.fill(1);
}

std::optional<preamble_search::candidate>
preamble_search::find(const planes& samples, size_t first, size_t count)
{
    const size_t lag = chips * d_sps;
    const size_t places = count + d_window;
    const size_t matches = places + (words - 1) * lag;
    const std::array products{ d_products[0], d_products[1], d_products[2] };
    for (float* row : products)
        std::fill_n(row, matches, 0.0F);
    for (size_t row = 0; row < samples.rows(); row += 2) {
        for (size_t part = 0; part < 2; ++part) {
            correlate(samples[row + part] + first + 1 - d_sps,
                      { d_smoothing.data(), d_smoothing.size(), 1 },
                      matches + lag - d_sps,
                      d_smoothed[part]);
            correlate(d_smoothed[part],
                      { d_word.data(), chips, d_sps },
                      matches,
                      d_matches[part]);
        }
        add_lag_products(d_matches[0], d_matches[1], matches, lag, products.data());
    }
    for (size_t part = 0; part < 2; ++part)
        correlate(products[part],
                  { d_sign_steps.data(), words - 1, lag },
                  places,
                  d_sums[part]);
    correlate(products[2], { d_ones.data(), words, lag }, places, d_sums[2]);

    size_t best = first_above(d_sums[0], d_sums[1], d_sums[2], count, least_share);
    if (best == count)
        return std::nullopt;
    const auto sum = [&](size_t at) {
        return std::complex<double>(d_sums[0][at], d_sums[1][at]);
    };
    for (size_t at = best, end = best + d_window; at < end; ++at)
        best = std::norm(sum(at)) > std::norm(sum(best)) ? at : best;
    return candidate{ first + best,
                      std::arg(sum(best)) / (2 * M_PI * static_cast<double>(lag)) };
}

} // namespace gr::noma::burst
