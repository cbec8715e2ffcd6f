// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/sampler.h"

#include "support/vectors.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::noma::burst {

sampler::sampler(const layout& shape, size_t rx)
    : d_sps(shape.sps),
      d_lead_symbols(pulse_reach + shape.guard),
      d_taps(steps * d_sps, tap_count),
      d_turned(2, (shape.symbols + 4 * d_lead_symbols) * d_sps),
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
        const auto mean = [&](size_t part) {
            const float* from = samples[row + part] + first;
            return std::reduce(from, from + count) / static_cast<float>(count);
        };
        derotate(samples[row] + first - lead(),
                 samples[row + 1] + first - lead(),
                 size,
                 { mean(0), mean(1) },
                 cycles,
                 d_turned[0],
                 d_turned[1]);
        for (size_t part = 0; part < 2; ++part) {
            std::fill(d_turned[part] + size, d_turned[part] + slots * d_sps, 0.0F);
            for (size_t phase = 0; phase < d_sps; ++phase) {
                const float* from = d_turned[part] + phase;
                float* to = d_phases[(row + part) * d_sps + phase];
                // With a constant stride, the usual case is vectorised.
                for (size_t i = 0; d_sps == 2 && i < slots; ++i)
                    to[i] = from[2 * i];
                for (size_t i = 0; d_sps != 2 && i < slots; ++i)
                    to[i] = from[i * d_sps];
            }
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
