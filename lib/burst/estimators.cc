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
    const size_t count = times.size();
    const size_t series = values.size() / count;
    const auto phasors_at = [&](double cycles) {
        std::vector<sample> phasors(count);
        for (size_t t = 0; t < count; ++t) {
            const double turns = cycles * times[t];
            phasors[t] = std::polar(
                1.0F, static_cast<float>(-2 * M_PI * (turns - std::floor(turns))));
        }
        return phasors;
    };
    // Returns the power at `phasors`, and moves them on to the next frequency.
    const auto scan = [&](std::vector<sample>& phasors,
                          const std::vector<sample>& steps) {
        double power = 0;
        for (size_t s = 0; s < series; ++s) {
            std::complex<double> sum = 0;
            for (size_t t = 0; t < count; ++t)
                sum += values[t * series + s] * phasors[t];
            power += std::norm(sum);
        }
        for (size_t t = 0; t < count; ++t)
            phasors[t] *= steps[t];
        return power;
    };

    double step = 0.4 / (times.back() - times.front());
    const int last = static_cast<int>(reach / step);
    std::vector<sample> steps = phasors_at(step);
    std::vector<sample> phasors = phasors_at(-last * step);
    double best = 0;
    double most = 0;
    for (int i = -last; i <= last; ++i)
        if (const double found = scan(phasors, steps); found > most) {
            most = found;
            best = i * step;
        }
    for (int round = 0; round < 2; ++round, step /= 4) {
        if (round != 0)
            steps = phasors_at(step);
        phasors = phasors_at(best - step);
        const double below = scan(phasors, steps);
        const double middle = scan(phasors, steps);
        const double above = scan(phasors, steps);
        const double bend = 2 * middle - below - above;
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
    // A triangle is the second difference of a sum of sums. Row i sums up to time
    // i - max_width - 1, and the last series is all ones, for the weights.
    const size_t columns = series + 1;
    std::vector<std::complex<double>> sums(columns);
    std::vector<std::complex<double>> twice((times + 2 * max_width) * columns);
    for (size_t row = max_width + 1, t = 0; row < times + 2 * max_width; ++row, ++t)
        for (size_t s = 0; s < columns; ++s) {
            if (t < times)
                sums[s] += s < series ? values[t * series + s] : 1;
            twice[row * columns + s] = twice[(row - 1) * columns + s] + sums[s];
        }

    scratch.resize(values.size());
    const auto risk_of = [&](size_t width) {
        double risk = 0;
        for (size_t t = 0; t < times; ++t) {
            const std::complex<double>* centre = &twice[(t + max_width) * columns];
            const auto weighted = [&](size_t s) {
                return (centre + width * columns)[s] - 2.0 * centre[s] +
                       (centre - width * columns)[s];
            };
            const double share = 1 / weighted(series).real();
            for (size_t s = 0, at = t * series; s < series; ++s, ++at) {
                scratch[at] = sample(weighted(s) * share);
                risk += std::norm(scratch[at] - values[at]) +
                        2 * noise * static_cast<double>(width) * share;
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
