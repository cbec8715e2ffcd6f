// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/ofdm_drift.h"

#include <algorithm>
#include <cmath>

namespace gr::noma::burst {
namespace {

// Twins further apart than this could have turned by more than half a cycle.
constexpr size_t longest_lag = 6000;
constexpr size_t pilot_lag = 1280;
// Over this many samples, the worst clock slips by two. A longer burst is taken in steps.
constexpr size_t first_reach = 24000;
// What is believed beforehand: the head's error in the carrier, and a usual clock's.
constexpr double carrier_spread = 3e-5;
constexpr double drift_spread = 4e-5;

} // namespace

drift_finder::drift_finder(const ofdm_layout& shape, size_t rx)
    : d_grid(shape.frame->grid), d_rx(rx), d_rows(2, d_grid.points)
{
    pair_training(shape);
    if (d_twins.empty())
        pair_pilots(shape);
    for (const int carrier : d_carriers)
        d_bins.push_back(d_grid.bin(carrier));
}

void drift_finder::pair_training(const ofdm_layout& shape)
{
    d_carriers = d_grid.training_carriers;
    std::optional<size_t> last;
    for (size_t index = 0; index < shape.frames; ++index)
        for (const size_t group : shape.frame->groups) {
            const size_t first = shape.frame_start(index) + group;
            const bool is_near =
                last && (first - *last) * d_grid.symbol_samples() <= longest_lag;
            for (size_t i = 0; is_near && i < shape.frame->group_symbols; ++i)
                d_twins.push_back({ *last + i, first + i, 1 });
            last = first;
        }
}

void drift_finder::pair_pilots(const ofdm_layout& shape)
{
    d_carriers = d_grid.pilots;
    const std::vector<ofdm::layout::symbol>& symbols = shape.frame->symbols;
    const size_t lag =
        round_up(div_up(pilot_lag, d_grid.symbol_samples()), shape.frame->tx);
    for (size_t index = 0; index < shape.frames && !d_carriers.empty(); ++index)
        for (size_t i = 0, first = shape.frame_start(index); i + lag < symbols.size();
             ++i)
            if (!symbols[i].is_training && !symbols[i + lag].is_training)
                d_twins.push_back(
                    { first + i,
                      first + i + lag,
                      ofdm::layout::pilot(i, 0) * ofdm::layout::pilot(i + lag, 0) });
}

// Gauss and Newton's steps, with the sine of each angle in its place.
void drift_finder::fit(ofdm_alignment& alignment) const
{
    double carrier = 0;
    double drift = 0;
    for (int round = 0; round < 3; ++round) {
        double carrier_curve = std::pow(carrier_spread, -2);
        double drift_curve = std::pow(drift_spread, -2);
        double cross = 0;
        double carrier_slope = -carrier * carrier_curve;
        double drift_slope = -(alignment.drift + drift) * drift_curve;
        for (const auto& [lag, own] : d_products) {
            const double angle =
                2 * M_PI * static_cast<double>(lag * d_grid.symbol_samples());
            std::complex<double> total = 0;
            double sizes = 1e-30;
            for (const std::complex<double> sum : own.sums) {
                total += sum;
                sizes += std::sqrt(std::norm(sum));
            }
            const double coherent = std::abs(total);
            const double trust = coherent / (own.count / 2 + coherent);
            for (size_t i = 0; i < d_carriers.size(); ++i) {
                const double lever = -angle * d_carriers[i] / d_grid.points;
                const auto turn = static_cast<float>(-angle * carrier - lever * drift);
                const double sine =
                    trust * (sample(own.sums[i]) * std::polar(1.0F, turn)).imag();
                const double weight =
                    trust * std::sqrt(std::norm(own.sums[i])) * coherent / sizes;
                carrier_curve += weight * angle * angle;
                cross += weight * angle * lever;
                drift_curve += weight * lever * lever;
                carrier_slope += sine * angle;
                drift_slope += sine * lever;
            }
        }
        const double determinant = carrier_curve * drift_curve - cross * cross;
        carrier += (drift_curve * carrier_slope - cross * drift_slope) / determinant;
        drift += (carrier_curve * drift_slope - cross * carrier_slope) / determinant;
    }
    if (!std::isfinite(carrier + drift))
        return;
    alignment.cycles += carrier;
    alignment.drift = std::clamp(
        alignment.drift + drift, -ofdm_layout::max_drift, ofdm_layout::max_drift);
}

std::optional<double> drift_finder::refine(const planes& samples,
                                           size_t at,
                                           ofdm_window& window,
                                           ofdm_alignment& alignment)
{
    if (d_twins.empty())
        return std::nullopt;
    for (size_t reach = div_up(first_reach, d_grid.symbol_samples());; reach *= 4) {
        window.align(samples, at, alignment);
        d_products.clear();
        double power = 0;
        double cells = 0;
        for (const twins& pair : d_twins) {
            if (pair.later > reach)
                break;
            products& own = d_products[pair.later - pair.earlier];
            own.sums.resize(d_bins.size());
            for (size_t r = 0; r < d_rx; ++r) {
                window.transform(pair.earlier, r, d_rows[0]);
                window.transform(pair.later, r, d_rows[1]);
                float energy = 0;
                for (size_t i = 0; i < d_bins.size(); ++i) {
                    const sample earlier = d_rows[0][d_bins[i]];
                    const sample later = d_rows[1][d_bins[i]];
                    own.sums[i] += later * std::conj(earlier) * pair.sign;
                    energy += std::norm(earlier) + std::norm(later);
                }
                power += energy;
            }
            own.count += static_cast<double>(d_rx * d_bins.size());
            cells += static_cast<double>(2 * d_rx * d_bins.size());
        }
        fit(alignment);
        if (reach >= d_twins.back().later)
            return power / cells;
    }
}

} // namespace gr::noma::burst
