// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/wiener.h"

#include "ofdm/modes.h"

#include <algorithm>
#include <cmath>

namespace gr::noma::ofdm {
namespace {

// With less noise than this, weak modes would magnify the rounding of floats.
constexpr double least_noise = 1e-7;

constexpr double prior_doppler_hz = 1000;

//! The mean number of symbols from one group of periodic training to the next.
double training_gap(const layout& frame)
{
    const auto groups = static_cast<double>(frame.grid.training.size());
    return frame.grid.period / groups + static_cast<double>(frame.tx - 1);
}

// Two groups do where the prior hardly moves between them. Further apart, two would leave
// a steady channel with an error of up to -12 dB.
size_t groups_to_use(const layout& frame)
{
    constexpr size_t most_symbols = 64;
    if (frame.groups.size() < 2)
        return 1;
    const double kept = prior_correlation(frame, training_gap(frame));
    const size_t wanted = kept > 0.92 ? 2 : (kept > 0.7 ? 4 : 6);
    return std::clamp<size_t>(most_symbols / frame.group_symbols, 2, wanted);
}

} // namespace

double prior_correlation(const layout& frame, double symbols)
{
    const grid& own = frame.grid;
    double cycles =
        prior_doppler_hz * static_cast<double>(own.symbol_samples()) / own.sample_rate;
    if (!own.training.empty())
        cycles = std::min(cycles, 0.25 / training_gap(frame));
    return j0(2 * M_PI * cycles * symbols);
}

wiener_estimator::wiener_estimator(layout::sptr frame,
                                   size_t rx,
                                   double margin,
                                   bool holds)
    : d_frame(std::move(frame)),
      d_basis(d_frame->grid,
              margin,
              d_frame->grid.training_carriers,
              d_frame->training_values),
      d_stretches(stretches_of(*d_frame, holds ? 1 : groups_to_use(*d_frame))),
      d_analysed(rx * d_frame->groups.size() * d_frame->group_symbols, d_basis.rank()),
      d_mixed(1, d_basis.rank()),
      d_shapes(groups_to_use(*d_frame) * d_frame->group_symbols, d_frame->grid.points)
{
    const layout& own = *d_frame;
    for (const stretch& each : d_stretches) {
        const size_t origin = own.groups[each.earlier_group];
        const size_t first = each.first - origin;
        const size_t end = each.end - origin;
        std::vector<size_t> groups;
        for (size_t group = each.earlier_group; group <= each.later_group; ++group)
            groups.push_back(own.groups[group] - origin);
        const auto found =
            std::find_if(d_patterns.begin(), d_patterns.end(), [&](const pattern& p) {
                return p.first == first && p.end == end && p.groups == groups;
            });
        d_pattern_of.push_back(found - d_patterns.begin());
        if (found == d_patterns.end())
            d_patterns.push_back(make_pattern(first, end, groups));

        pattern& shape = d_patterns[d_pattern_of.back()];
        const sample* weight = shape.from_modes.data();
        for (size_t index = each.first; index < each.end; ++index) {
            const auto data =
                static_cast<double>(layout::data_in(own.symbols[index], own.payload));
            for (size_t antenna = 0; antenna < own.tx; ++antenna)
                for (double& use : shape.uses)
                    use += data * std::norm(wide(*weight++));
        }
    }
}

wiener_estimator::pattern wiener_estimator::make_pattern(
    size_t first, size_t end, const std::vector<size_t>& groups) const
{
    const layout& own = *d_frame;
    const size_t count = own.group_symbols * groups.size();
    const auto time_of = [&](size_t i) {
        return static_cast<double>(groups[i / own.group_symbols] + i % own.group_symbols);
    };
    const auto weight = [&](size_t antenna, size_t i) {
        return wide(own.weight(antenna, i % own.group_symbols % own.tx));
    };
    std::vector<wide> covariance(count * count);
    for (size_t i = 0; i < count; ++i)
        for (size_t j = 0; j < count; ++j) {
            wide overlap = 0;
            for (size_t antenna = 0; antenna < own.tx; ++antenna)
                overlap += weight(antenna, i) * std::conj(weight(antenna, j));
            covariance[i * count + j] =
                overlap * prior_correlation(own, time_of(i) - time_of(j));
        }
    const std::vector<mode> modes = modes_of(covariance, count, 1e-6);

    pattern shape{ first, end, groups, count, {}, {}, {}, {}, {} };
    shape.uses.resize(modes.size());
    shape.divisors = complex_rows(modes.size(), d_basis.rank());
    for (const mode& each : modes) {
        shape.strengths.push_back(each.strength);
        for (const wide entry : each.shape)
            shape.to_modes.emplace_back(std::conj(entry));
    }
    const double middle = static_cast<double>(own.group_symbols - 1) / 2;
    std::vector<double> correlations(count);
    for (size_t index = first; index < end; ++index) {
        const double time = groups.size() == 1 ? middle : static_cast<double>(index);
        for (size_t i = 0; i < count; ++i)
            correlations[i] = prior_correlation(own, time - time_of(i));
        for (size_t antenna = 0; antenna < own.tx; ++antenna)
            for (const mode& each : modes) {
                wide sum = 0;
                for (size_t i = 0; i < count; ++i)
                    sum +=
                        correlations[i] * std::conj(weight(antenna, i)) * each.shape[i];
                shape.from_modes.emplace_back(sum);
            }
    }
    return shape;
}

void wiener_estimator::set_noise_power(double noise_power)
{
    d_noise_power = noise_power;
    double explained = 0;
    for (pattern& shape : d_patterns)
        for (size_t u = 0; u < shape.strengths.size(); ++u)
            for (size_t v = 0; v < d_basis.rank(); ++v) {
                const double divisor = shape.strengths[u] * d_basis.strength(v) +
                                       std::max(noise_power, least_noise);
                shape.divisors[u][v] = static_cast<float>(1 / divisor);
                explained +=
                    shape.uses[u] * d_basis.share(v) * d_basis.strength(v) / divisor;
            }
    d_error = std::max(
        0.0, 1 - explained / static_cast<double>(d_frame->payload * d_frame->tx));
}

void wiener_estimator::estimate_stretch(heard_frame& heard,
                                        const stretch& own,
                                        const pattern& shape,
                                        size_t antenna)
{
    const layout& frame = *d_frame;
    const size_t modes = shape.strengths.size();
    const size_t first_row =
        (antenna * frame.groups.size() + own.earlier_group) * frame.group_symbols;
    for (size_t u = 0; u < modes; ++u) {
        weighted_sum(&shape.to_modes[u * shape.observed],
                     { d_analysed, first_row, shape.observed },
                     d_mixed[0]);
        multiply_rows(d_mixed[0], shape.divisors[u], d_mixed.stride());
        d_basis.synthesise(d_mixed[0], d_shapes[u]);
    }
    for (size_t index = own.first; index < own.end; ++index) {
        if (layout::data_in(frame.symbols[index], frame.payload) == 0)
            continue;
        for (size_t sender = 0; sender < frame.tx; ++sender)
            weighted_sum(
                &shape.from_modes[((index - own.first) * frame.tx + sender) * modes],
                { d_shapes, 0, modes },
                heard.gains_of(index, antenna * frame.tx + sender));
    }
}

double wiener_estimator::estimate(heard_frame& heard, double noise_power)
{
    if (noise_power != d_noise_power)
        set_noise_power(noise_power);
    size_t row = 0;
    for (size_t antenna = 0; antenna < heard.rx; ++antenna) {
        for (const size_t first : d_frame->groups)
            for (size_t i = 0; i < d_frame->group_symbols; ++i)
                d_basis.analyse(heard.cells_of(first + i, antenna), d_analysed[row++]);
        for (size_t i = 0; i < d_stretches.size(); ++i)
            estimate_stretch(heard, d_stretches[i], d_patterns[d_pattern_of[i]], antenna);
    }
    return d_error;
}

} // namespace gr::noma::ofdm
