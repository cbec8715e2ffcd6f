// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/posterior.h"

#include "detection/structure.h"
#include "support/require.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detection/posterior.cc"
#include <hwy/foreach_target.h>

#include "detection/fold-inl.h"
#include "support/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

struct antenna_belief {
    floats best; // log-likelihood
    complexes mean;
    floats energy;
    floats weight; // of all its points, relative to the best
};

HWY_INLINE floats chance(floats metric, floats best, bool is_hard)
{
    // Far above the smallest float, as products of subnormal numbers are slow.
    return is_hard ? hn::IfThenElseZero(metric == best, splat(1))
                   : fast_exp(hn::Max(metric - best, splat(-30)));
}

HWY_INLINE antenna_belief believe(const symbol_posterior::table& table,
                                  complexes u,
                                  float w,
                                  bool is_hard)
{
    antenna_belief belief{ hn::Zero(df), complexes::all(0), hn::Zero(df), splat(1) };
    for (const std::vector<sample>& part : table.parts) {
        const auto metric = [&](sample p) HWY_ATTR {
            return hn::MulAdd(
                splat(p.real()),
                u.re,
                hn::MulAdd(splat(p.imag()), u.im, splat(-w * std::norm(p))));
        };
        floats best = metric(part[0]);
        for (size_t i = 1; i < part.size(); ++i)
            best = hn::Max(best, metric(part[i]));
        floats total = hn::Zero(df);
        floats energy = hn::Zero(df);
        complexes mean = complexes::all(0);
        for (const sample point : part) {
            const floats weight = chance(metric(point), best, is_hard);
            total += weight;
            mean = mean + complexes::all(point) * weight;
            energy = hn::MulAdd(weight, splat(std::norm(point)), energy);
        }
        const floats share = splat(1) / total;
        belief = { belief.best + best,
                   belief.mean + mean * share,
                   hn::MulAdd(energy, share, belief.energy),
                   belief.weight * total };
    }
    return belief;
}

} // namespace

void add_posteriors(const symbol_posterior::table& table,
                    const sample* const* inputs,
                    size_t first,
                    size_t count,
                    const sample* state,
                    float noise_power,
                    bool is_hard,
                    float* scratch,
                    channel_sums& sums)
{
    const size_t tx = table.tx;
    const size_t rx = table.rx;
    auto* matches = reinterpret_cast<complexes*>(scratch);
    auto* energies = reinterpret_cast<floats*>(matches + rx * tx);
    auto* y = reinterpret_cast<complexes*>(energies + tx);
    auto* beliefs = reinterpret_cast<antenna_belief*>(y + rx);
    std::fill(reinterpret_cast<floats*>(scratch), energies + tx, hn::Zero(df));
    float weights[constellation::max_antennas] = {};
    for (size_t link = 0; link < rx * tx; ++link)
        weights[link % tx] += std::norm(state[link]) / noise_power;

    for (size_t i = 0; i < count; i += float_lanes) {
        for (size_t r = 0; r < rx; ++r) {
            y[r] = complexes::load(inputs[r] + first + i, count - i);
            y[r] = { finite(y[r].re, 1e6F), finite(y[r].im, 1e6F) };
        }
        floats best = splat(-3e38F);
        for (size_t a = 0; a < tx; ++a) {
            complexes u = complexes::all(0);
            for (size_t r = 0; r < rx; ++r)
                u.add_match(complexes::all(state[r * tx + a]), y[r]);
            beliefs[a] = believe(table, u * splat(2 / noise_power), weights[a], is_hard);
            best = hn::Max(best, beliefs[a].best);
        }
        floats total = hn::Zero(df);
        for (size_t a = 0; a < tx; ++a) {
            beliefs[a].weight *= chance(beliefs[a].best, best, is_hard);
            total += beliefs[a].weight;
        }
        const floats share = hn::IfThenElseZero(
            hn::FirstN(df, std::min(float_lanes, count - i)), splat(1) / total);
        for (size_t a = 0; a < tx; ++a) {
            const floats weight = beliefs[a].weight * share;
            const complexes mean = beliefs[a].mean * weight;
            energies[a] = hn::MulAdd(beliefs[a].energy, weight, energies[a]);
            for (size_t r = 0; r < rx; ++r)
                matches[r * tx + a].add_match(mean, y[r]);
        }
    }
    const auto sum = [](floats lanes)
                         HWY_ATTR { return hn::GetLane(hn::SumOfLanes(df, lanes)); };
    for (size_t link = 0; link < rx * tx; ++link)
        sums.matches[link] += sample(sum(matches[link].re), sum(matches[link].im));
    for (size_t a = 0; a < tx; ++a)
        sums.energies[a] += sum(energies[a]);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(add_posteriors);

symbol_posterior::symbol_posterior(const constellation& points, size_t rx)
    : d_table{ static_cast<size_t>(points.tx_antennas()), rx, { { 0 }, { 0 } } },
      d_scratch((2 * rx * d_table.tx + 6 * d_table.tx + 2 * rx) * max_float_lanes)
{
    const structure shape(points);
    require(d_table.tx == 1 || shape.antenna_bits > 0,
            "estimating from data needs one transmit antenna or spatial modulation; use "
            "the method 'pilots'");
    const bool are_separate =
        std::none_of(shape.factors.begin(), shape.factors.end(), [](const factor& f) {
            return f.axes == factor::both;
        });
    for (const factor& term : shape.factors) {
        std::vector<sample>& part =
            d_table.parts[are_separate && term.axes == factor::quadrature ? 1 : 0];
        require(
            part.size() * term.points.size() <= 1U << constellation::max_table_bits,
            "estimating from data is limited to 4096 points; use the method 'pilots'");
        std::vector<sample> sums;
        for (const sample earlier : part)
            for (const sample point : term.points)
                sums.push_back(earlier + point);
        part = std::move(sums);
    }
}

void symbol_posterior::add(const sample* const* inputs,
                           size_t first,
                           size_t count,
                           const sample* state,
                           float noise_power,
                           bool is_hard,
                           channel_sums& sums)
{
    HWY_DYNAMIC_DISPATCH(add_posteriors)
    (d_table, inputs, first, count, state, noise_power, is_hard, d_scratch.data(), sums);
}

} // namespace gr::noma
#endif
