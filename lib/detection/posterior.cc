// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/posterior.h"

#include "detection/structure.h"
#include "support/require.h"
#include "support/subnormals.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detection/posterior.cc"
#include <hwy/foreach_target.h>

#include "detection/even_axis-inl.h"
#include "support/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

using table = symbol_posterior::table;
using heard = symbol_posterior::heard;

// Sums over one antenna's points, each weighted by its chance relative to the best.
struct antenna_belief {
    floats best; // log-likelihood
    floats total;
    complexes mean;
    floats energy;
};

// The belief in the sum of two independent terms on different axes.
HWY_INLINE antenna_belief joined(const antenna_belief& a, const antenna_belief& b)
{
    return { a.best + b.best,
             a.total * b.total,
             a.mean * b.total + b.mean * a.total,
             hn::MulAdd(a.energy, b.total, b.energy * a.total) };
}

HWY_INLINE floats metric_of(sample point, complexes u, float w)
{
    return hn::MulAdd(
        splat(point.real()),
        u.re,
        hn::MulAdd(splat(point.imag()), u.im, splat(-w * std::norm(point))));
}

HWY_INLINE antenna_belief believe_part(const std::vector<sample>& part,
                                       complexes u,
                                       float w)
{
    antenna_belief belief{
        metric_of(part[0], u, w), hn::Zero(df), complexes::all(0), hn::Zero(df)
    };
    for (size_t i = 1; i < part.size(); ++i)
        belief.best = hn::Max(belief.best, metric_of(part[i], u, w));
    for (const sample point : part) {
        const floats chance = relative_chance(metric_of(point, u, w), belief.best);
        belief.total += chance;
        belief.mean = belief.mean + complexes::all(point) * chance;
        belief.energy = hn::MulAdd(chance, splat(std::norm(point)), belief.energy);
    }
    return belief;
}

// The mean is given as a real part.
template <size_t Half>
HWY_INLINE antenna_belief believe_axis(floats u, float w, float step)
{
    even_axis<Half> axis(u, splat(w), step);
    axis.weigh();
    floats mean = hn::Zero(df);
    floats energy = hn::Zero(df);
    for (size_t i = 0; i < Half; ++i) {
        const floats level = axis.level(i);
        mean = hn::MulAdd(axis.near[i] - axis.far[i], level, mean);
        energy = hn::MulAdd(axis.near[i] + axis.far[i], level * level, energy);
    }
    return { axis.best, axis.total, { hn::CopySign(mean, u), hn::Zero(df) }, energy };
}

// Half is the positive levels on each axis of square QAM, or 0 for any points.
template <size_t Half>
HWY_INLINE antenna_belief believe(const table& t, float step, complexes u, float w)
{
    if constexpr (Half == 0) {
        return joined(believe_part(t.parts[0], u, w), believe_part(t.parts[1], u, w));
    } else {
        const antenna_belief real = believe_axis<Half>(u.re, w, step);
        const antenna_belief imag = believe_axis<Half>(u.im, w, step);
        antenna_belief both = joined(real, imag);
        both.mean = { real.mean.re * imag.total, imag.mean.re * real.total };
        return both;
    }
}

// The log-likelihood of point x on antenna a is Re(conj(x) u) - |x|^2 w, as in
// matched_filter.
class features
{
public:
    HWY_INLINE features(const table& t, const heard& in, complexes* samples)
        : y(samples), d_in(in), d_tx(t.tx), d_rx(t.rx), d_scale(1 / in.noise_power)
    {
        for (size_t a = 0; a < d_tx; ++a) {
            float power = 0;
            for (size_t r = 0; r < d_rx; ++r)
                power += std::norm(in.state[r * d_tx + a]);
            w[a] = power * d_scale;
        }
    }

    //! Loads a vector of symbols into y.
    HWY_INLINE void load(size_t i)
    {
        for (size_t r = 0; r < d_rx; ++r) {
            const complexes raw = complexes::load(d_in.inputs[r] + d_in.first + i,
                                                  d_in.length - d_in.first - i);
            y[r] = { finite(raw.re, 1e6F), finite(raw.im, 1e6F) };
        }
    }

    HWY_INLINE complexes u(size_t antenna) const
    {
        complexes sum = complexes::all(0);
        for (size_t r = 0; r < d_rx; ++r)
            sum.add_match(complexes::all(d_in.state[r * d_tx + antenna]), y[r]);
        return sum * splat(2 * d_scale);
    }

    complexes* y;
    float w[constellation::max_antennas];

private:
    heard d_in;
    size_t d_tx;
    size_t d_rx;
    float d_scale;
};

template <size_t Half>
HWY_NOINLINE void
add_beliefs(const table& t, const heard& in, float* scratch, channel_sums& sums)
{
    const size_t tx = t.tx;
    const size_t rx = t.rx;
    const size_t count = in.count;
    const float step = t.step;
    auto* matches = reinterpret_cast<complexes*>(scratch);
    auto* energies = reinterpret_cast<floats*>(matches + rx * tx);
    features from(t, in, reinterpret_cast<complexes*>(energies + tx));
    auto* beliefs = reinterpret_cast<antenna_belief*>(from.y + rx);
    std::fill(reinterpret_cast<floats*>(scratch), energies + tx, hn::Zero(df));

    for (size_t i = 0; i < count; i += float_lanes) {
        from.load(i);
        // In a loop of their own, the antennas' chains of sums overlap.
        for (size_t a = 0; a < tx; ++a)
            beliefs[a].mean = from.u(a);
        floats best = splat(-3e38F);
        for (size_t a = 0; a < tx; ++a) {
            beliefs[a] = believe<Half>(t, step, beliefs[a].mean, from.w[a]);
            best = hn::Max(best, beliefs[a].best);
        }
        floats total = hn::Zero(df);
        floats chances[constellation::max_antennas];
        for (size_t a = 0; a < tx; ++a) {
            chances[a] = relative_chance(beliefs[a].best, best);
            total = hn::MulAdd(chances[a], beliefs[a].total, total);
        }
        const floats share = hn::IfThenElseZero(
            hn::FirstN(df, std::min(float_lanes, count - i)), splat(1) / total);
        for (size_t a = 0; a < tx; ++a) {
            const floats weight = chances[a] * share;
            const complexes mean = beliefs[a].mean * weight;
            energies[a] = hn::MulAdd(beliefs[a].energy, weight, energies[a]);
            for (size_t r = 0; r < rx; ++r)
                matches[r * tx + a].add_match(mean, from.y[r]);
        }
    }
    const auto sum = [](floats lanes)
                         HWY_ATTR { return hn::GetLane(hn::SumOfLanes(df, lanes)); };
    for (size_t link = 0; link < rx * tx; ++link)
        sums.matches[link] += sample(sum(matches[link].re), sum(matches[link].im));
    for (size_t a = 0; a < tx; ++a)
        sums.energies[a] += sum(energies[a]);
}

// The likeliest of the points that it has been offered, as a number.
struct choice {
    HWY_INLINE choice() : best(splat(-3e38F)), which(hn::Zero(df)) {}

    HWY_INLINE void offer(floats metric, floats number)
    {
        which = hn::IfThenElse(metric > best, number, which);
        best = hn::Max(metric, best);
    }

    floats best;
    floats which;
};

} // namespace

void add_posteriors(const table& t, const heard& in, float* scratch, channel_sums& sums)
{
    const std::array kernels{
        add_beliefs<0>, add_beliefs<1>, add_beliefs<2>, add_beliefs<4>
    };
    const size_t half = t.step == 0 ? 0 : t.parts[0].size() / 2;
    [[maybe_unused]] const subnormals_as_zero guard;
    kernels[std::min<size_t>(half, 3)](t, in, scratch, sums);
}

// A decision adds to one column alone, so the sums need no vectors.
void add_decisions(const table& t, const heard& in, float* scratch, channel_sums& sums)
{
    constexpr size_t part_bits = constellation::max_table_bits;
    constexpr float part_size = 1U << part_bits;
    features from(t, in, reinterpret_cast<complexes*>(scratch));
    for (size_t i = 0; i < in.count; i += float_lanes) {
        from.load(i);
        choice antenna;
        choice point;
        for (size_t a = 0; a < t.tx; ++a) {
            const complexes u = from.u(a);
            choice terms[2];
            for (size_t part = 0; part < 2; ++part) {
                floats number = hn::Zero(df);
                for (const sample term : t.parts[part]) {
                    terms[part].offer(metric_of(term, u, from.w[a]), number);
                    number += splat(1);
                }
            }
            const floats metric = terms[0].best + terms[1].best;
            antenna.offer(metric, splat(static_cast<float>(a)));
            point.offer(metric,
                        hn::MulAdd(terms[1].which, splat(part_size), terms[0].which));
        }
        HWY_ALIGN uint32_t chosen[2][float_lanes];
        hn::Store(hn::BitCast(du, hn::ConvertTo(di, antenna.which)), du, chosen[0]);
        hn::Store(hn::BitCast(du, hn::ConvertTo(di, point.which)), du, chosen[1]);
        for (size_t lane = 0; lane < std::min(float_lanes, in.count - i); ++lane) {
            const size_t a = chosen[0][lane];
            const sample x = t.parts[0][chosen[1][lane] % (1U << part_bits)] +
                             t.parts[1][chosen[1][lane] >> part_bits];
            sums.energies[a] += std::norm(x);
            for (size_t r = 0; r < t.rx; ++r) {
                const float* y = scratch + 2 * r * float_lanes + lane;
                sums.matches[r * t.tx + a] += std::conj(x) * sample(y[0], y[float_lanes]);
            }
        }
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(add_posteriors);
HWY_EXPORT(add_decisions);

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
    std::vector<float> levels[2];
    for (size_t axis = 0; axis < 2 && are_separate; ++axis)
        for (const sample point : d_table.parts[axis])
            levels[axis].push_back(point.real() + point.imag());
    if (levels[0].size() == levels[1].size() &&
        even_step(levels[0]) == even_step(levels[1]))
        d_table.step = even_step(levels[0]);
}

void symbol_posterior::add(const heard& symbols, bool is_hard, channel_sums& sums)
{
    if (is_hard)
        HWY_DYNAMIC_DISPATCH(add_decisions)(d_table, symbols, d_scratch.data(), sums);
    else
        HWY_DYNAMIC_DISPATCH(add_posteriors)(d_table, symbols, d_scratch.data(), sums);
}

} // namespace gr::noma
#endif
