// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/sampler.h"

#include "support/vectors.h"

#include <algorithm>
#include <cmath>

namespace gr::noma::burst {

sampler::sampler(const layout& shape, size_t rx)
    : d_sps(shape.sps),
      d_lead_symbols(pulse_reach + shape.guard),
      d_taps(steps * d_sps, tap_count),
      d_turned(2, (shape.symbols + 4 * d_lead_symbols + max_float_lanes) * d_sps),
      d_phases(2 * rx * d_sps, shape.symbols + 4 * d_lead_symbols)
{
    const auto sps = static_cast<double>(d_sps);
    for (size_t row = 0; row < d_taps.rows(); ++row) {
        const size_t step = row / d_sps;
        const double shift =
            static_cast<double>(row % d_sps) / sps - static_cast<double>(step) / steps;
        for (size_t j = 0; j < tap_count; ++j)
            d_taps[row][j] = static_cast<float>(
                pulse(static_cast<double>(j) - pulse_reach + shift) / sps);
    }
}

void sampler::load(const planes& samples, size_t first, size_t count, double cycles)
{
    const size_t size = lead() + count;
    const size_t slots = div_up(size, d_sps) + 2 * d_lead_symbols;
    for (size_t row = 0; row < samples.rows(); row += 2) {
        const sample mean =
            moments_of(samples[row] + first, samples[row + 1] + first, count).mean;
        derotate(samples[row] + first - lead(),
                 samples[row + 1] + first - lead(),
                 size,
                 mean,
                 cycles,
                 d_turned[0],
                 d_turned[1]);
        for (size_t part = 0; part < 2; ++part) {
            std::fill(d_turned[part] + size, d_turned[part] + slots * d_sps, 0.0F);
            for (size_t phase = 0; phase < d_sps; ++phase)
                take_every(d_turned[part] + phase,
                           d_sps,
                           slots,
                           d_phases[(row + part) * d_sps + phase]);
        }
    }
}

void sampler::sample_symbols(size_t first,
                             size_t count,
                             const symbol_clock& clock,
                             planes& symbols) const
{
    // The clock drifts by under a step in this many symbols.
    constexpr size_t stretch = 128;
    const auto guard = static_cast<double>(d_lead_symbols - pulse_reach);
    for (size_t at = first; at < first + count; at += stretch) {
        const size_t size = std::min(stretch, first + count - at);
        const double late = clock.lateness(at + size / 2);
        const auto timing = static_cast<size_t>(
            std::lround((guard + (std::abs(late) < guard ? late : 0)) * steps));
        for (size_t row = 0; row < d_phases.rows(); ++row)
            correlate(d_phases[row] + at + timing / steps,
                      { d_taps[timing % steps * d_sps + row % d_sps], tap_count, 1 },
                      size,
                      symbols[row / d_sps] + at,
                      row % d_sps != 0);
    }
}

} // namespace gr::noma::burst
