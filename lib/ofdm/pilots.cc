// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/pilots.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::noma::ofdm {
namespace {

// A phase is averaged until its noise is this many square radians, which costs 0.02 dB at
// an SNR of 0 dB; or until it is a thirtieth of the noise.
constexpr double phase_noise = 0.004;
constexpr double phase_share = 0.03;
// The mean of this many pilots' errors is seldom 1.6 times too large.
constexpr size_t pilots_a_verdict = 32;
constexpr double stale_ratio = 1.6;

} // namespace

pilot_check::pilot_check(layout::sptr frame)
    : d_frame(std::move(frame)),
      d_before(d_frame->symbols.size() + 1),
      d_values(d_frame->symbols.size())
{
    for (const int carrier : d_frame->grid.pilots) {
        d_signs.push_back(layout::pilot(0, d_bins.size()));
        d_bins.push_back(d_frame->grid.bin(carrier));
    }
}

void pilot_check::measure(const heard_frame& heard)
{
    const layout& frame = *d_frame;
    std::array<sample, constellation::max_antennas> weights;
    for (size_t index = 0; index < frame.symbols.size() && !d_bins.empty(); ++index) {
        const layout::symbol& own = frame.symbols[index];
        d_before[index + 1] = d_before[index];
        if (own.is_training || layout::data_in(own, frame.payload) == 0)
            continue;
        for (size_t a = 0; a < frame.tx; ++a)
            weights[a] = frame.weight(a, own.turn);
        sums total = d_before[index];
        const float sign = layout::pilot(index, 0) * d_signs[0];
        for (size_t r = 0; r < heard.rx; ++r) {
            const sample* cells = heard.cells_of(index, r);
            for (size_t i = 0; i < d_bins.size(); ++i) {
                sample expected = 0;
                for (size_t a = 0; a < frame.tx; ++a)
                    expected +=
                        heard.gains_of(index, r * frame.tx + a)[d_bins[i]] * weights[a];
                const sample cell = cells[d_bins[i]] * (sign * d_signs[i]);
                total.match += cell * std::conj(expected);
                total.expected += std::norm(expected);
                total.error += std::norm(cell - expected);
                ++total.count;
            }
        }
        d_before[index + 1] = total;
    }
}

pilot_check::sums pilot_check::round(size_t symbol, size_t reach) const
{
    const sums& first = d_before[symbol - std::min(symbol, reach)];
    const sums& last = d_before[std::min(symbol + reach + 1, d_values.size())];
    return { last.match - first.match,
             last.expected - first.expected,
             last.error - first.error,
             last.count - first.count };
}

void pilot_check::follow_phase(heard_frame& heard, double noise_power)
{
    measure(heard);
    const auto symbols = static_cast<double>(d_values.size());
    const double energy = d_before.back().expected / symbols;
    if (!(energy > 0))
        return;
    const double variance = noise_power / (2 * energy); // of one symbol's phase
    const double wanted = std::min(phase_noise, phase_share * noise_power);
    const auto reach = static_cast<size_t>(std::min(variance / wanted / 2, symbols));
    double spread = 0;
    for (size_t index = 0; index < d_values.size(); ++index) {
        d_values[index] = static_cast<float>(std::arg(round(index, reach).match));
        spread += d_values[index] * d_values[index] / symbols;
    }
    // The estimate's own error at the pilots does not average out, and is up to half the
    // noise.
    if (!(spread > 2 * variance))
        return;
    for (size_t index = 0; index < d_values.size(); ++index) {
        sample* gains = heard.gains_of(index, 0);
        scale_samples(gains,
                      std::polar(1.0F, d_values[index]),
                      heard.links * heard.gains.stride(),
                      gains);
    }
}

const std::vector<float>& pilot_check::weights(const heard_frame& heard,
                                               double noise_power)
{
    measure(heard);
    const size_t each = std::max<size_t>(1, d_frame->grid.pilots.size() * heard.rx);
    for (size_t index = 0; index < d_values.size(); ++index) {
        const sums near = round(index, pilots_a_verdict / each / 2);
        const bool is_stale = near.error > stale_ratio * noise_power * near.count;
        d_values[index] =
            is_stale
                ? static_cast<float>(std::sqrt(noise_power * near.count / near.error))
                : 1;
    }
    return d_values;
}

} // namespace gr::noma::ofdm
