// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/delay_basis.h"

#include "ofdm/modes.h"

#include <algorithm>
#include <cmath>

namespace gr::noma::ofdm {
namespace {

// Weaker modes hold too little of a channel to matter under an SNR of 50 dB.
constexpr double least_mode = 1e-6;

// Delays closer than the band can tell apart stand for them all.
struct delay_steps {
    delay_steps(const grid& own, double margin) : points(own.points), first(-margin)
    {
        const double width = own.prefix + 2 * margin;
        count = static_cast<size_t>(std::min(std::max(64.0, 2 * width), width + 128));
        step = width / static_cast<double>(count);
        first += step / 2;
    }

    //! A carrier's gain from each delay, in a channel of unit power.
    std::vector<wide> gains(int carrier) const
    {
        const double angle = -2 * M_PI * carrier / points;
        const wide turn = std::polar(1.0, angle * step);
        std::vector<wide> all{ std::polar(1 / std::sqrt(static_cast<double>(count)),
                                          angle * first) };
        while (all.size() < count)
            all.push_back(all.back() * turn);
        return all;
    }

    double points;
    double first;
    double step;
    size_t count;
};

// The modes of A' A, where A has those gains in a row for each carrier. It is Toeplitz.
std::vector<mode> modes_on(const delay_steps& delays, const std::vector<int>& carriers)
{
    const size_t size = delays.count;
    std::vector<wide> top(size);
    for (const int carrier : carriers) {
        const std::vector<wide> gains = delays.gains(carrier);
        for (size_t i = 0; i < size; ++i)
            top[i] += std::conj(gains[0]) * gains[i];
    }
    std::vector<wide> matrix(size * size);
    for (size_t row = 0; row < size; ++row)
        for (size_t column = 0; column < size; ++column)
            matrix[row * size + column] =
                column >= row ? top[column - row] : std::conj(top[row - column]);
    return modes_of(matrix, size, least_mode);
}

} // namespace

delay_basis::delay_basis(const grid& own,
                         double margin,
                         const std::vector<int>& measured,
                         const std::vector<sample>& sent)
    : d_gathered(measured.size())
{
    const delay_steps delays(own, margin);
    const std::vector<mode> modes = modes_on(delays, measured);
    d_synthesis = complex_rows(modes.size(), own.points);
    d_shares.resize(modes.size());
    for (const mode& each : modes)
        d_strengths.push_back(each.strength);
    for (const int carrier : own.carriers) {
        const std::vector<wide> gains = delays.gains(carrier);
        for (size_t v = 0; v < modes.size(); ++v) {
            wide entry = 0;
            for (size_t i = 0; i < gains.size(); ++i)
                entry += gains[i] * modes[v].shape[i];
            d_synthesis[v][own.bin(carrier)] = sample(entry);
            d_shares[v] += std::norm(entry) / static_cast<double>(own.carriers.size());
        }
    }

    d_analysis = complex_rows(measured.size(), modes.size());
    for (size_t i = 0; i < measured.size(); ++i) {
        d_bins.push_back(own.bin(measured[i]));
        for (size_t v = 0; v < modes.size(); ++v)
            d_analysis[i][v] =
                std::conj(d_synthesis[v][d_bins[i]] * (sent.empty() ? 1 : sent[i]));
    }
}

void delay_basis::analyse(const sample* bins, sample* coefficients)
{
    for (size_t i = 0; i < d_bins.size(); ++i)
        d_gathered[i] = bins[d_bins[i]];
    weighted_sum(d_gathered.data(), { d_analysis, 0, d_bins.size() }, coefficients);
}

void delay_basis::synthesise(const sample* coefficients, sample* bins, bool adds) const
{
    weighted_sum(coefficients, { d_synthesis, 0, rank() }, bins, adds);
}

} // namespace gr::noma::ofdm
