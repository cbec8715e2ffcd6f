// SPDX-License-Identifier: GPL-3.0-or-later
// The LLRs of spatial modulation whose points have separate axes.
#if defined(NOMA_DETECTION_SPATIAL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_DETECTION_SPATIAL_INL_H
#undef NOMA_DETECTION_SPATIAL_INL_H
#else
#define NOMA_DETECTION_SPATIAL_INL_H
#endif

#include "detection/demapper.h"
#include "detection/even_axis-inl.h"
#include "support/subnormals.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

// Given the antenna, the axes are independent: an antenna's metric is the sum of its best
// level on each, and a level's is its own plus the best on the other axis.
// Bits is the bits on each axis, or 0 for any.
template <size_t Bits>
HWY_NOINLINE void demap_spatial(const demap_plan::spatial& plan,
                                const demapper::input& in,
                                bool max_log,
                                floats* scratch,
                                planes& llrs)
{
    const size_t bits[3] = { Bits != 0 ? Bits : plan.own[0].size(),
                             Bits != 0 ? Bits : plan.own[1].size(),
                             plan.own[2].size() };
    const size_t sizes[3] = { size_t{ 1 } << bits[0],
                              size_t{ 1 } << bits[1],
                              size_t{ 1 } << bits[2] };
    for (size_t i = 0; i < in.count; i += float_lanes) {
        floats local[4 << Bits];
        floats* work = Bits != 0 ? local : scratch + sizes[2];
        floats* metrics[2] = { work, work + sizes[0] };
        floats* classes[3] = { metrics[1] + sizes[1],
                               metrics[1] + sizes[1] + sizes[0],
                               scratch };
        floats best[2];
        const auto weigh_antenna = [&](size_t antenna) HWY_ATTR
            __attribute__((always_inline))
        {
            const float* features = in.features + 3 * antenna * in.feature_stride + i;
            const floats w = hn::LoadU(df, features + 2 * in.feature_stride);
#pragma GCC unroll 2
            for (size_t axis = 0; axis < 2; ++axis) {
                const floats u = hn::LoadU(df, features + axis * in.feature_stride);
#pragma GCC unroll 8
                for (size_t l = 0; l < sizes[axis]; ++l) {
                    const floats level = splat(plan.levels[axis][l]);
                    metrics[axis][l] = hn::NegMulAdd(level, w, u) * level;
                    best[axis] =
                        l == 0 ? metrics[axis][l] : hn::Max(best[axis], metrics[axis][l]);
                }
            }
        };

        std::fill_n(classes[0], sizes[0] + sizes[1], splat(-3e38F));
        for (size_t a = 0; a < sizes[2]; ++a) {
            weigh_antenna(a);
            classes[2][a] = best[0] + best[1];
#pragma GCC unroll 2
            for (size_t axis = 0; axis < 2; ++axis)
#pragma GCC unroll 8
                for (size_t l = 0; l < sizes[axis]; ++l)
                    classes[axis][l] =
                        hn::Max(classes[axis][l], metrics[axis][l] + best[1 - axis]);
        }
#pragma GCC unroll 3
        for (size_t part = 0; part < 3; ++part)
            store_max_log(classes[part],
                          bits[part],
                          plan.own[part].data(),
                          llrs[0] + i,
                          llrs.stride());
        if (max_log)
            continue;

        const floats overall = classes[2][0];
        std::fill_n(classes[0], sizes[0] + sizes[1], hn::Zero(df));
        for (size_t a = 0; a < sizes[2]; ++a) {
            weigh_antenna(a);
            const floats lead = best[0] + best[1] - overall;
            floats sums[2] = { hn::Zero(df), hn::Zero(df) };
#pragma GCC unroll 2
            for (size_t axis = 0; axis < 2; ++axis)
#pragma GCC unroll 8
                for (size_t l = 0; l < sizes[axis]; ++l) {
                    metrics[axis][l] =
                        relative_chance(metrics[axis][l] + lead, best[axis]);
                    sums[axis] += metrics[axis][l];
                }
            // Each axis's terms carry the antenna's weight, so the other's sum sheds it.
            const floats shed = fast_exp(hn::Min(hn::Neg(lead), splat(80)));
            classes[2][a] = sums[0] * (sums[1] * shed);
#pragma GCC unroll 2
            for (size_t axis = 0; axis < 2; ++axis)
#pragma GCC unroll 8
                for (size_t l = 0; l < sizes[axis]; ++l)
                    classes[axis][l] = hn::MulAdd(
                        metrics[axis][l], sums[1 - axis] * shed, classes[axis][l]);
        }
#pragma GCC unroll 3
        for (size_t part = 0; part < 3; ++part)
            refine(classes[part],
                   bits[part],
                   plan.own[part].data(),
                   llrs[0] + i,
                   llrs.stride());
    }
}

// Exact LLRs of square QAM with Bits on each axis. Returns whether all are in range.
template <size_t Bits>
HWY_NOINLINE bool demap_square(const demap_plan::spatial& plan,
                               const demapper::input& in,
                               floats* scratch,
                               planes& llrs)
{
    constexpr size_t half = size_t{ 1 } << (Bits - 1);
    const size_t antennas = size_t{ 1 } << plan.own[2].size();
    const float step = plan.step;
    floats largest = hn::Zero(df);
    for (size_t i = 0; i < in.count; i += float_lanes) {
        const rows_view features{ in.features + i, in.feature_stride };
        const auto u = [&](size_t antenna, size_t axis) HWY_ATTR {
            return hn::LoadU(df, features[3 * antenna + axis]);
        };
        floats overall = splat(-3e38F);
        for (size_t a = 0; a < antennas; ++a)
            overall = hn::Max(overall,
                              even_axis<half>(u(a, 0), u(a, 2), step).best +
                                  even_axis<half>(u(a, 1), u(a, 2), step).best);

        floats by_level[2][2 * half]; // from the lowest up
        std::fill_n(by_level[0], 2 * half, hn::Zero(df));
        std::fill_n(by_level[1], 2 * half, hn::Zero(df));
        for (size_t a = 0; a < antennas; ++a) {
            even_axis<half> axes[2] = { { u(a, 0), u(a, 2), step },
                                        { u(a, 1), u(a, 2), step } };
            axes[0].weigh();
            axes[1].weigh();
            const floats weight = relative_chance(axes[0].best + axes[1].best, overall);
            scratch[a] = axes[0].total * (axes[1].total * weight);
#pragma GCC unroll 2
            for (size_t axis = 0; axis < 2; ++axis) {
                const even_axis<half>& own = axes[axis];
                const floats rest = axes[1 - axis].total * weight;
                const auto is_up = u(a, axis) > hn::Zero(df);
#pragma GCC unroll 4
                for (size_t l = 0; l < half; ++l) {
                    floats& up = by_level[axis][half + l];
                    floats& down = by_level[axis][half - 1 - l];
                    up = hn::MulAdd(
                        hn::IfThenElse(is_up, own.near[l], own.far[l]), rest, up);
                    down = hn::MulAdd(
                        hn::IfThenElse(is_up, own.far[l], own.near[l]), rest, down);
                }
            }
        }

        const auto finish = [&](floats* chances, size_t bits, size_t part) HWY_ATTR {
            fold_bits<true>(
                chances, bits, [&](size_t bit, floats zero, floats one) HWY_ATTR {
                    if (plan.own[part][bit] < 0)
                        return;
                    const floats llr =
                        log_ratio(one + splat(1e-34F), zero + splat(1e-34F));
                    largest = hn::Max(largest, hn::Abs(llr));
                    hn::Store(llr, df, llrs[plan.own[part][bit]] + i);
                });
        };
        finish(scratch, plan.own[2].size(), 2);
#pragma GCC unroll 2
        for (size_t axis = 0; axis < 2; ++axis) {
#pragma GCC unroll 8
            for (size_t l = 0; l < 2 * half; ++l)
                scratch[plan.labels[axis][l]] = by_level[axis][l];
            finish(scratch, Bits, axis);
        }
    }
    return hn::AllTrue(df, largest < splat(max_exact_llr));
}

//! Writes `width` rows of `llrs`. `spare` is as large.
inline void demap_antennas(const demap_plan::spatial& plan,
                           const demapper::input& in,
                           bool max_log,
                           size_t width,
                           floats* scratch,
                           planes& llrs,
                           planes& spare)
{
    const size_t bits = plan.own[0].size();
    const bool is_small_square = bits == plan.own[1].size() && bits <= 3;
    const std::array kernels{
        demap_spatial<0>, demap_spatial<1>, demap_spatial<2>, demap_spatial<3>
    };
    const auto general = kernels[is_small_square ? bits : 0];
    if (max_log || plan.step == 0) {
        general(plan, in, max_log, scratch, llrs);
        return;
    }
    [[maybe_unused]] const subnormals_as_zero guard;
    const std::array squares{ demap_square<1>, demap_square<2>, demap_square<3> };
    if (squares[bits - 1](plan, in, scratch, llrs))
        return;
    general(plan, in, true, scratch, spare);
    for (size_t row = 0; row < width; ++row)
        for (size_t i = 0; i < in.count; i += float_lanes) {
            const floats exact = hn::Load(df, llrs[row] + i);
            hn::Store(hn::IfThenElse(hn::Abs(exact) < splat(max_exact_llr),
                                     exact,
                                     hn::Load(df, spare[row] + i)),
                      df,
                      llrs[row] + i);
        }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
