// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/estimators.h"

#include <algorithm>
#include <cmath>

namespace gr::noma::burst {

timing_detector::timing_detector(std::vector<float> known)
    : d_known(std::move(known)), d_slopes(d_known.size())
{
    for (size_t i = 0; i < d_known.size(); ++i) {
        for (size_t j = i - std::min(i, pulse_reach);
             j < std::min(d_known.size(), i + pulse_reach + 1);
             ++j) {
            // The raised cosine's slope, at its zero m symbols from the centre.
            const double m = static_cast<double>(i) - static_cast<double>(j);
            if (i != j)
                d_slopes[i] +=
                    d_known[j] * static_cast<float>(std::cos(M_PI * m) / m *
                                                    std::cos(M_PI * roll_off * m) /
                                                    (1 - std::pow(2 * roll_off * m, 2)));
        }
        d_slope_energy += d_slopes[i] * d_slopes[i];
    }
}

double timing_detector::lateness(const planes& symbols, size_t at) const
{
    double along = 0;
    double power = 0;
    for (size_t row = 0; row < symbols.rows(); ++row) {
        double gain = 0;
        double slope = 0;
        for (size_t i = 0; i < d_known.size(); ++i) {
            gain += symbols[row][at + i] * d_known[i];
            slope += symbols[row][at + i] * d_slopes[i];
        }
        along += gain * slope;
        power += gain * gain;
    }
    return power > 0 ? std::clamp(along / power * static_cast<double>(d_known.size()) /
                                      d_slope_energy,
                                  -0.5,
                                  0.5)
                     : 0;
}

double best_frequency(const std::vector<sample>& values,
                      const std::vector<double>& times,
                      double reach)
{
    const size_t series = values.size() / times.size();
    const auto power = [&](double cycles) {
        std::array<std::complex<double>, constellation::max_antennas> sums{};
        for (size_t t = 0; t < times.size(); ++t) {
            const double turns = cycles * times[t];
            const sample phasor = std::polar(
                1.0F, static_cast<float>(-2 * M_PI * (turns - std::floor(turns))));
            for (size_t s = 0; s < series; ++s)
                sums[s] += values[t * series + s] * phasor;
        }
        double total = 0;
        for (size_t s = 0; s < series; ++s)
            total += std::norm(sums[s]);
        return total;
    };
    double step = 0.4 / (times.back() - times.front());
    const int steps = static_cast<int>(reach / step);
    double best = 0;
    double most = 0;
    for (int i = -steps; i <= steps; ++i)
        if (const double found = power(i * step); found > most) {
            most = found;
            best = i * step;
        }
    for (int round = 0; round < 2; ++round, step /= 4) {
        const double below = power(best - step);
        const double above = power(best + step);
        const double bend = 2 * power(best) - below - above;
        best += bend > 0 ? step * std::clamp((above - below) / bend / 2, -1.0, 1.0) : 0;
    }
    return best;
}

void smooth(std::vector<sample>& values,
            size_t series,
            double noise,
            std::vector<sample>& scratch)
{
    constexpr size_t max_width = 64;
    const size_t times = values.size() / series;
    scratch.resize(values.size());
    const auto risk_of = [&](size_t width) {
        double risk = 0;
        std::fill(scratch.begin(), scratch.end(), 0);
        for (size_t t = 0; t < times; ++t) {
            sample* to = &scratch[t * series];
            float total = 0;
            for (size_t u = t - std::min(t, width - 1); u < std::min(times, t + width);
                 ++u) {
                const auto weight =
                    static_cast<float>(width - (std::max(t, u) - std::min(t, u)));
                total += weight;
                for (size_t s = 0; s < series; ++s)
                    to[s] += weight * values[u * series + s];
            }
            for (size_t s = 0; s < series; ++s) {
                to[s] /= total;
                risk += std::norm(to[s] - values[t * series + s]) +
                        2 * noise * static_cast<double>(width) / total;
            }
        }
        return risk;
    };
    size_t best = max_width;
    double least = risk_of(best);
    for (const size_t width : { 16, 6, 3, 2, 1 })
        if (const double risk = risk_of(width); risk < least) {
            least = risk;
            best = width;
        }
    risk_of(best);
    values.swap(scratch);
}

} // namespace gr::noma::burst
