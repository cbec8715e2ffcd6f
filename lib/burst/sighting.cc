// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/sighting.h"

#include "support/vectors.h"

#include <algorithm>
#include <cmath>

namespace gr::noma::burst {
namespace {

// A strength holds a sample's fourth power. This keeps that within a float, for samples
// from 1e-8 to the largest 32-bit integers.
constexpr float product_scale = 1.0F / 1024;

// A Hann-windowed sinc, or nothing if that would pass nearly everything.
std::vector<float> low_pass(double cycles)
{
    if (cycles > 0.4)
        return {};
    const int reach = static_cast<int>(1.5 / cycles);
    std::vector<float> taps;
    for (int i = -reach; i <= reach; ++i) {
        const double sinc =
            i == 0 ? 2 * cycles : std::sin(2 * M_PI * cycles * i) / M_PI / i;
        taps.push_back(
            static_cast<float>(sinc * (1 + std::cos(M_PI * i / (reach + 1))) / 2));
    }
    return taps;
}

} // namespace

preamble_sighting::preamble_sighting(size_t sps,
                                     double band,
                                     size_t most_places,
                                     bool allows_echoes)
    : d_sps(sps),
      d_allows_echoes(allows_echoes),
      d_filter(low_pass(band / static_cast<double>(sps))),
      d_filtered(2,
                 (most_places * step_symbols + preamble_symbols) * sps + max_float_lanes),
      d_products(d_filtered),
      d_steps(3, most_places + words * word_steps),
      d_words(3, most_places + words * word_steps),
      d_sums(3, most_places)
{
    for (size_t i = 0; i + 1 < words; ++i)
        d_sign_steps[i] = word_sign(i) * word_sign(i + 1);
    d_ones.fill(1);
}

void preamble_sighting::measure(const planes& samples, size_t first, size_t places)
{
    const size_t step = step_symbols * d_sps;
    const size_t lag = chips * d_sps;
    const size_t word_sums = places + (words - 2) * word_steps;
    const size_t steps = word_sums + word_steps - 1;
    const size_t products = steps * step;

    for (size_t row = 0; row < samples.rows(); row += 2) {
        std::array parts{ samples[row] + first, samples[row + 1] + first };
        for (size_t part = 0; part < 2 && !d_filter.empty(); ++part) {
            correlate(parts[part] - d_filter.size() / 2,
                      { d_filter.data(), d_filter.size(), 1 },
                      products + lag,
                      d_filtered[part]);
            parts[part] = d_filtered[part];
        }
        lag_products(
            parts[0], parts[1], products, lag, d_products[0], d_products[1], row != 0);
    }

    for (size_t part = 0; part < 2; ++part) {
        float* stepped = d_steps[part];
        sum_steps(d_products[part], step, product_scale, steps, stepped);
        correlate(stepped, { d_ones.data(), word_steps, 1 }, word_sums, d_words[part]);
        correlate(d_words[part],
                  { d_sign_steps.data(), words - 1, word_steps },
                  places,
                  d_sums[part]);
    }
    norms(d_words[0], d_words[1], word_sums, d_words[2]);
    if (d_allows_echoes) {
        constexpr float third = 1.0F / 3;
        constexpr std::array<float, word_steps> rest{
            2 * third, 2 * third, 2 * third, 2 * third
        };
        norms(d_steps[0], d_steps[1], steps, d_steps[2]);
        correlate(d_steps[2], { rest.data(), word_steps, 1 }, word_sums, d_words[0]);
        correlate(d_words[2], { &third, 1, 1 }, word_sums, d_words[0], true);
    }
    correlate(d_words[d_allows_echoes ? 0 : 2],
              { d_ones.data(), words - 1, word_steps },
              places,
              d_sums[2]);
    norms_over(d_sums[0], d_sums[1], places, d_sums[2]);
}

double preamble_sighting::turn(size_t place) const
{
    return std::atan2(d_sums[1][place], d_sums[0][place]) / (2 * M_PI);
}

} // namespace gr::noma::burst
