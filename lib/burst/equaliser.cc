// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/estimators.h"
#include "support/vectors.h"

#include <Eigen/Cholesky>

namespace gr::noma::burst {
namespace {

// The response is estimated from `early` symbols before the main path to `late` after it.
// An echo between two symbols spreads over several on each side.
constexpr int early = 3;
constexpr int late = 6;
constexpr int paths = early + 1 + late;
// Its inverse has taps from -ahead to +behind.
constexpr int ahead = 5;
constexpr int behind = 12;
constexpr int tap_count = ahead + 1 + behind;
constexpr int rows = static_cast<int>(head_symbols) - early - late;

using response = Eigen::Matrix<sample, paths, 1>;

// Solves (1 + echoes) * inverse = 1 by Jacobi's method.
std::array<sample, tap_count> invert(const response& echoes)
{
    std::array<sample, tap_count> inverse{};
    for (int round = 0; round < 10; ++round) {
        std::array<sample, tap_count> next{};
        next[ahead] = 1;
        for (int i = 0; i < tap_count; ++i)
            for (int p = std::max(0, i + early - tap_count + 1);
                 p < std::min(paths, i + early + 1);
                 ++p)
                next[i] -= echoes(p) * inverse[i + early - p];
        inverse = next;
    }
    return inverse;
}

// The normal equations' matrix. Along a diagonal, each sum gains one term and loses one.
Eigen::Matrix<sample, paths, paths> gram_of(const sample* head, const planes& parts)
{
    Eigen::Matrix<sample, paths, paths> gram =
        Eigen::Matrix<sample, paths, paths>::Zero();
    for (int p = 0; p < paths; ++p) {
        gram(p, 0) =
            match_sum(parts.from(0, paths - 1 - p), parts.from(0, paths - 1), rows);
        for (int q = 1; q <= p; ++q)
            gram(p, q) =
                gram(p - 1, q - 1) +
                std::conj(head[paths - 1 - p]) * head[paths - 1 - q] -
                std::conj(head[paths - 1 + rows - p]) * head[paths - 1 + rows - q];
    }
    return gram;
}

} // namespace

equaliser::equaliser(size_t symbols)
    : d_head(2, head_symbols), d_input(2, symbols + behind + reach)
{
}

void equaliser::apply(const sample* head, size_t count, planes& symbols)
{
    split_usable(head, head_symbols, d_head[0], d_head[1]);
    const Eigen::LLT<Eigen::Matrix<sample, paths, paths>> solver(gram_of(head, d_head));
    for (size_t antenna = 0; 2 * antenna < symbols.rows(); ++antenna) {
        const rows_view heard = symbols.from(2 * antenna, late);
        const double energy = match_sum(heard, heard, rows).real();
        response matches;
        for (int p = 0; p < paths; ++p)
            matches(p) = match_sum(d_head.from(0, paths - 1 - p), heard, rows);
        response echoes = solver.solve(matches);
        const double noise =
            (energy - echoes.dot(matches).real()) / rows / rows; // of a path
        const sample main = echoes(early);
        for (int p = 0; p < paths; ++p)
            echoes(p) =
                p != early && std::norm(echoes(p)) > 7 * noise ? echoes(p) / main : 0;
        // With no echo there is nothing to gain, and a strong one has no short inverse.
        if (!(echoes.squaredNorm() > 1e-6F && echoes.squaredNorm() < 0.3F))
            continue;

        const std::array<sample, tap_count> inverse = invert(echoes);
        std::array<std::array<float, tap_count>, 3>
            taps{}; // real, imaginary, and its negative
        for (int j = 0; j < tap_count; ++j) {
            taps[0][j] = inverse[tap_count - 1 - j].real();
            taps[1][j] = inverse[tap_count - 1 - j].imag();
            taps[2][j] = -taps[1][j];
        }
        for (size_t part = 0; part < 2; ++part)
            std::copy_n(
                symbols[2 * antenna + part], count + ahead, d_input[part] + behind);
        for (size_t part = 0; part < 2; ++part) {
            correlate(d_input[part],
                      { taps[0].data(), tap_count, 1 },
                      count,
                      symbols[2 * antenna + part]);
            correlate(d_input[1 - part],
                      { taps[2 - part].data(), tap_count, 1 },
                      count,
                      symbols[2 * antenna + part],
                      true);
        }
    }
}

} // namespace gr::noma::burst
