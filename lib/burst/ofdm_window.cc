// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/ofdm_window.h"

#include <cmath>

namespace gr::noma::burst {

ofdm_window::ofdm_window(const ofdm::grid& grid)
    : d_points(grid.points),
      d_prefix(grid.prefix),
      d_forward(d_points, false),
      d_carriers(round_up(d_points, max_float_lanes)),
      d_rows(2, d_points)
{
    for (const int carrier : grid.carriers)
        d_carriers[grid.bin(carrier)] =
            static_cast<float>(carrier) / static_cast<float>(grid.points);
}

void ofdm_window::align(const planes& samples, size_t at, const ofdm_alignment& alignment)
{
    d_samples = &samples;
    d_at = at;
    d_alignment = alignment;
    const std::complex<double> step = std::polar(1.0, -2 * M_PI * alignment.cycles);
    std::complex<double> turn = 1 / std::sqrt(d_points);
    for (size_t i = 0; i < d_points; ++i, turn *= step)
        d_rows[0][i] = sample(turn);
}

// The window moves by whole samples, and what is left turns each carrier.
void ofdm_window::transform(size_t symbol, size_t antenna, sample* cells)
{
    const ofdm_alignment& own = d_alignment;
    const auto sent = static_cast<double>(symbol * (d_points + d_prefix) + d_prefix);
    const double start = own.start + ofdm_layout::opening + sent * (1 + own.drift);
    const double whole = std::floor(start + 0.5);
    const size_t first = d_at + static_cast<size_t>(whole);
    const sample offset = own.offsets[antenna];
    join_parts((*d_samples)[2 * antenna] + first,
               (*d_samples)[2 * antenna + 1] + first,
               own.is_inverted ? -1 : 1,
               own.is_inverted ? std::conj(offset) : offset,
               d_rows[0],
               d_points,
               d_rows[1]);
    d_forward.transform(d_rows[1], cells);
    const double turns = own.cycles * whole;
    const auto angle = static_cast<float>(2 * M_PI * (std::floor(turns) - turns));
    turn_row(cells,
             d_rows.stride(),
             std::polar(own.scales[antenna], angle),
             static_cast<float>(start - whole),
             d_carriers.data());
}

} // namespace gr::noma::burst
