// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/delay_lines.h"

#include "support/vectors.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::noma {
namespace {

// A Kaiser-windowed sinc. Over 52 carriers of 64, it errs by -70 dB on highway-nlos.
constexpr long half_taps = 12;
constexpr double kaiser_beta = 7;
// Delays come from seconds times a rate, so a whole one may be off by a rounding.
constexpr double whole_enough = 1e-6;

double bessel_i0(double x)
{
    double sum = 1;
    double term = 1;
    for (int k = 1; k < 30; ++k) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

float windowed_sinc(double time)
{
    const double inside = 1 - std::pow(time / half_taps, 2);
    const double window =
        bessel_i0(kaiser_beta * std::sqrt(inside)) / bessel_i0(kaiser_beta);
    return static_cast<float>(window * std::sin(M_PI * time) / (M_PI * time));
}

} // namespace

delay_lines::delay_lines(const std::vector<path>& paths, size_t tx)
{
    long earliest = 0;
    long latest = 0;
    for (const path& own : paths) {
        line next{ -std::lround(own.delay), {} };
        if (std::abs(own.delay - std::round(own.delay)) > whole_enough) {
            next.first = -static_cast<long>(own.delay) - half_taps;
            for (long at = next.first; at < next.first + 2 * half_taps; ++at)
                next.taps.push_back(windowed_sinc(static_cast<double>(at) + own.delay));
            latest = std::max(latest, next.first + 2 * half_taps - 1);
        }
        earliest = std::min(earliest, next.first);
        d_lines.push_back(std::move(next));
    }
    d_lookahead = latest;
    d_history = max_float_lanes - earliest;
    d_inputs = planes(2 * tx, d_history + piece + d_lookahead + max_float_lanes);
    d_filtered = planes(2 * tx * paths.size(), piece);
    d_views.resize(tx * paths.size());
}

void delay_lines::add(const sample* const* inputs, size_t first, size_t count)
{
    for (size_t row = 0; row < d_inputs.rows(); row += 2) {
        float* real = d_inputs[row] + d_history + d_waiting;
        float* imag = d_inputs[row + 1] + d_history + d_waiting;
        if (inputs != nullptr) {
            split_usable(inputs[row / 2] + first, count, real, imag);
        } else {
            std::fill_n(real, count, 0.0F);
            std::fill_n(imag, count, 0.0F);
        }
    }
    d_waiting += count;
}

const std::vector<delay_lines::view>& delay_lines::delayed(size_t earlier, size_t count)
{
    for (size_t i = 0; i < d_views.size(); ++i) {
        const line& own = d_lines[i % d_lines.size()];
        const float* from =
            d_inputs[2 * (i / d_lines.size())] + d_history - earlier + own.first;
        d_views[i] = { from, d_inputs.stride() };
        if (own.taps.empty())
            continue;
        for (size_t part = 0; part < 2; ++part)
            correlate(from + part * d_inputs.stride(),
                      { own.taps.data(), own.taps.size(), 1 },
                      earlier + count,
                      d_filtered[2 * i + part]);
        d_views[i] = { d_filtered[2 * i], d_filtered.stride() };
    }
    return d_views;
}

void delay_lines::pass(size_t count)
{
    d_waiting -= count;
    for (size_t row = 0; row < d_inputs.rows(); ++row)
        std::memmove(d_inputs[row],
                     d_inputs[row] + count,
                     (d_history + d_waiting) * sizeof(float));
}

} // namespace gr::noma
