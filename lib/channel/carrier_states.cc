// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/carrier_states.h"

#include "support/copies.h"

#include <algorithm>
#include <cmath>

namespace gr::noma {
namespace {

double share_in_window(const ofdm::grid& grid, const path& own)
{
    const double excess = own.delay + grid.early - grid.prefix;
    return 1 - std::clamp(excess / grid.points, 0.0, 1.0);
}

// The real part of a path's correlation at this lag.
double correlation(const path& own, double doppler, double lag)
{
    switch (own.kind) {
    case path::spectrum::jakes:
        return j0(2 * M_PI * doppler * lag);
    case path::spectrum::half_bathtub:
        return j0(2 * M_PI * own.doppler * lag);
    case path::spectrum::line_of_sight:
        return std::cos(2 * M_PI * path_gains::sight_share * doppler * lag);
    default:
        return 1;
    }
}

} // namespace

double expected_interference(const multipath_options& options)
{
    if (!options.grid)
        return 0;
    const int points = options.grid->points;
    double total = 0;
    for (const path& own : options.paths) {
        double leaked = 0;
        for (int lag = 1; lag < points && options.flat.hold == 1; ++lag)
            leaked +=
                2.0 * (points - lag) * (1 - correlation(own, options.flat.doppler, lag));
        const double kept = 1 - leaked / points / points;
        total +=
            own.power * (1 - kept * std::pow(share_in_window(*options.grid, own), 2));
    }
    return total * options.signal_power;
}

carrier_states::carrier_states(const multipath_options& options)
    : d_grid(options.grid.value_or(ofdm::grid{})),
      d_carriers(d_grid.carriers.size()),
      d_paths(options.paths.size()),
      d_links(static_cast<size_t>(options.flat.rx_antennas) * options.flat.tx_antennas),
      d_terms(d_links * d_paths),
      d_error_power(options.flat.csi_error),
      d_errors{ options.flat.seed, random_stream::purpose::csi_error, 0 },
      d_turns(d_paths, d_carriers),
      d_mean(1, d_terms),
      d_current(d_links, d_carriers),
      d_draws(2, round_up(d_carriers, random_stream::group))
{
    for (size_t i = 0; i < d_paths; ++i) {
        const path& own = options.paths[i];
        const double angle = -2 * M_PI * (own.delay + d_grid.early) / d_grid.points;
        for (size_t k = 0; k < d_carriers; ++k)
            d_turns[i][k] = sample(
                std::polar(share_in_window(d_grid, own), angle * d_grid.carriers[k]));
    }
}

void carrier_states::advance(path_gains& gains, uint64_t position)
{
    const size_t length = d_grid.symbol_samples();
    for (; (d_noted + 1) * length <= position; ++d_noted) {
        gains.mean(
            d_noted * length + d_grid.prefix - d_grid.early, d_grid.points, d_mean[0]);
        d_means.insert(d_means.end(), d_mean[0], d_mean[0] + d_terms);
    }
}

void carrier_states::expand()
{
    const size_t draws = round_up(d_carriers, random_stream::group);
    for (size_t link = 0; link < d_links; ++link) {
        sample* row = d_current[link];
        weighted_sum(&d_means[d_read + link * d_paths], { d_turns, 0, d_paths }, row);
        if (d_error_power == 0)
            continue;
        d_errors.normals((d_expanded * d_links + link) * draws,
                         draws,
                         static_cast<float>(d_error_power),
                         d_draws[0],
                         d_draws[1]);
        for (size_t k = 0; k < d_carriers; ++k)
            row[k] += sample(d_draws[0][k], d_draws[1][k]);
    }
}

void carrier_states::take(sample* states, size_t count)
{
    while (count != 0) {
        if (d_left == 0) {
            if (states != nullptr)
                expand();
            ++d_expanded;
            d_read += d_terms;
            d_left = d_carriers;
        }
        const size_t size = std::min(count, d_left);
        if (states != nullptr) {
            const sample* from = d_current[0] + d_carriers - d_left;
            const size_t stride = d_current.stride();
            with_width(d_links, [=](auto width) {
                for (size_t k = 0; k < size; ++k)
                    for (size_t link = 0; link < width; ++link)
                        copy_item(from + link * stride + k, 1, states + k * width + link);
            });
            states += size * d_links;
        }
        d_left -= size;
        count -= size;
    }
    d_means.erase(d_means.begin(), d_means.begin() + static_cast<long>(d_read));
    d_read = 0;
}

} // namespace gr::noma
