// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/demapper.h"

#include <algorithm>
#include <array>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detection/demapper.cc"
#include <hwy/foreach_target.h>

#include "detection/spatial-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

using input = demapper::input;
using table = demap_plan::table;

HWY_INLINE auto known_label(const input& in, const std::vector<int>& bits, size_t at)
{
    const hn::Rebind<uint8_t, tag<int32_t>> narrow;
    auto label = hn::Zero(di);
    for (const int bit : bits)
        label =
            label + label +
            hn::PromoteTo(di, hn::LoadU(narrow, in.known + bit * in.known_stride + at));
    return label;
}

// Taking h s from y takes 2 w s from u.
void subtract(const std::vector<factor>& parts, const input& in, planes& residual)
{
    for (size_t i = 0; i < in.count; i += float_lanes) {
        const floats w = hn::LoadU(df, in.features + 2 * in.feature_stride + i);
        floats u[2] = { hn::LoadU(df, in.features + i),
                        hn::LoadU(df, in.features + in.feature_stride + i) };
        for (const factor& part : parts) {
            const auto label = known_label(in, part.bits, i);
            const auto* values = reinterpret_cast<const float*>(part.points.data());
            for (size_t axis = 0; axis < 2; ++axis) {
                if ((part.axes >> axis & 1U) == 0)
                    continue;
                const floats s =
                    part.bits.size() == 1
                        ? hn::IfThenElse(hn::RebindMask(df, label == hn::Zero(di)),
                                         splat(values[axis]),
                                         splat(values[2 + axis]))
                        : hn::GatherIndex(df, values + axis, label + label);
                u[axis] = hn::NegMulAdd(w + w, s, u[axis]);
            }
        }
        hn::Store(u[0], df, residual[0] + i);
        hn::Store(u[1], df, residual[1] + i);
        hn::Store(w, df, residual[2] + i);
    }
}

// On one of several antennas, noise of power g that is sent changes the likelihood by
// more than a scale, as the rest is no longer alike for every hypothesis:
// (metric + g |u|^2 / 4) / (1 + g w) - ln(1 + g w).
HWY_INLINE floats with_sent_noise(floats metric,
                                  float g,
                                  const float* features,
                                  size_t stride)
{
    const floats u = hn::LoadU(df, features);
    const floats v = hn::LoadU(df, features + stride);
    const floats spread =
        hn::MulAdd(hn::LoadU(df, features + 2 * stride), splat(g), splat(1));
    const floats share = splat(g / 4) / spread;
    return metric / spread + (u * share * u + v * share * v) -
           log_ratio(spread, splat(1));
}

// The log-likelihoods of the `size` hypotheses that carry the known bits. Terms is 2 for
// one axis, 3 for both, and 0 for several antennas.
template <size_t Terms>
HWY_INLINE void
weigh(const table& t, const input& in, size_t at, size_t size, floats* metrics)
{
    const float* features = in.features + at;
    floats w = hn::LoadU(df, features + 2 * in.feature_stride);
    floats u =
        hn::LoadU(df, features + (t.axes == factor::quadrature ? in.feature_stride : 0));
    floats v = hn::LoadU(df, features + in.feature_stride);
    if (t.gaussian > 0) {
        const floats scale = splat(1) / hn::MulAdd(w, splat(t.gaussian), splat(1));
        w *= scale;
        u *= scale;
        v *= scale;
    }
    const auto metric = [&](size_t hypothesis) HWY_ATTR {
        if constexpr (Terms == 0) {
            floats sum = hn::Zero(df);
            for (size_t i = hypothesis * t.terms; i < (hypothesis + 1) * t.terms; ++i)
                sum = hn::MulAdd(
                    splat(t.weights[i]),
                    hn::LoadU(df, features + t.features[i] * in.feature_stride),
                    sum);
            if (t.gaussian == 0)
                return sum;
            const size_t row = t.features[hypothesis * t.terms];
            return with_sent_noise(
                sum, t.gaussian, features + row * in.feature_stride, in.feature_stride);
        } else {
            const float* weights = t.weights.data() + hypothesis * Terms;
            const floats sum = hn::MulAdd(splat(weights[1]), u, splat(weights[0]) * w);
            return Terms == 2 ? sum : hn::MulAdd(splat(weights[Terms - 1]), v, sum);
        }
    };
    for (size_t i = 0; i < size; ++i)
        metrics[i] = metric(i);
    if (t.known.empty())
        return;
    const auto label = known_label(in, t.known, at);
    for (int known = 1; known < 1 << t.known.size(); ++known) {
        const auto carries = hn::RebindMask(df, label == hn::Set(di, known));
        for (size_t i = 0; i < size; ++i)
            metrics[i] = hn::IfThenElse(carries, metric(known * size + i), metrics[i]);
    }
}

// Own is 0 for any size. Otherwise the table is small enough to stay in registers.
template <size_t Terms, size_t Own, size_t Rest>
HWY_NOINLINE void
demap_table(const table& t, const input& in, bool max_log, floats* scratch, planes& llrs)
{
    const size_t own = Own != 0 ? Own : t.own.size();
    const size_t each = size_t{ 1 } << (Own != 0 ? Rest : t.rest_bits);
    const size_t labels = size_t{ 1 } << own;
    const bool is_exact = !max_log && labels * each > 2;
    const size_t stride = llrs.stride();
    for (size_t i = 0; i < in.count; i += float_lanes) {
        floats local[2 << (Own + Rest)];
        floats* metrics = Own != 0 ? local : scratch;
        floats* classes = metrics + labels * each;
        weigh<Terms>(t, in, i, labels * each, metrics);
        for (size_t label = 0; label < labels; ++label) {
            floats best = metrics[label * each];
            for (size_t j = 1; j < each; ++j)
                best = hn::Max(best, metrics[label * each + j]);
            classes[label] = best;
        }
        store_max_log(classes, own, t.own.data(), llrs[0] + i, stride);
        if (!is_exact)
            continue;
        const floats best = classes[0];
        for (size_t label = 0; label < labels; ++label) {
            floats sum = relative_chance(metrics[label * each], best);
            for (size_t j = 1; j < each; ++j)
                sum += relative_chance(metrics[label * each + j], best);
            classes[label] = sum;
        }
        refine(classes, own, t.own.data(), llrs[0] + i, stride);
    }
}

// One bit of the user's and one to marginalise, on one axis: each
// class is its best and a correction, so this takes two exponentials and never
// underflows.
HWY_NOINLINE void demap_two_pairs(
    const table& t, const input& in, bool max_log, floats* /*scratch*/, planes& llrs)
{
    float* to = llrs[t.own[0]];
    for (size_t i = 0; i < in.count; i += float_lanes) {
        floats metrics[4];
        weigh<2>(t, in, i, 4, metrics);
        floats best[2];
        floats gaps[2];
        for (size_t bit = 0; bit < 2; ++bit) {
            const floats* pair = metrics + 2 * bit;
            best[bit] = hn::Max(pair[0], pair[1]);
            gaps[bit] = hn::Min(pair[0], pair[1]) - best[bit];
        }
        floats llr = best[1] - best[0];
        // In floats, 1 + e^-17 is 1.
        if (!max_log && !hn::AllTrue(df, hn::Max(gaps[0], gaps[1]) < splat(-17)))
            llr += log_ratio(splat(1) + relative_chance(gaps[1], hn::Zero(df)),
                             splat(1) + relative_chance(gaps[0], hn::Zero(df)));
        hn::Store(llr, df, to + i);
    }
}

auto table_kernel(const table& t)
{
    if (t.axes == 0)
        return demap_table<0, 0, 0>;
    if (t.axes == factor::both)
        return demap_table<3, 0, 0>;
    if (t.rest_bits == 0 && t.own.size() <= 3)
        return std::array{ demap_table<2, 1, 0>,
                           demap_table<2, 2, 0>,
                           demap_table<2, 3, 0> }[t.own.size() - 1];
    if (t.own.size() == 1 && t.rest_bits <= 2)
        return t.rest_bits == 1 ? demap_two_pairs : demap_table<2, 1, 2>;
    return demap_table<2, 0, 0>;
}

void interleave_rows(const planes& rows, size_t width, size_t count, float* to)
{
    const auto row = [view = rows.from(0, 0)](size_t bit, size_t at)
                         HWY_ATTR { return hn::Load(df, view[bit] + at); };
    size_t i = 0;
    for (; width <= 4 && i + float_lanes <= count; i += float_lanes) {
        if (width == 1)
            hn::StoreU(row(0, i), df, to + i);
        else if (width == 2)
            hn::StoreInterleaved2(row(0, i), row(1, i), df, to + 2 * i);
        else if (width == 3)
            hn::StoreInterleaved3(row(0, i), row(1, i), row(2, i), df, to + 3 * i);
        else
            hn::StoreInterleaved4(
                row(0, i), row(1, i), row(2, i), row(3, i), df, to + 4 * i);
    }
    // Wider symbols are copied four bits at a time, and the last four may overlap.
    for (; width > 4 && i + float_lanes <= count; i += float_lanes)
        for (size_t next = 0; next < width; next += 4) {
            const size_t b = std::min(next, width - 4);
            HWY_ALIGN float fours[4 * float_lanes];
            hn::StoreInterleaved4(
                row(b, i), row(b + 1, i), row(b + 2, i), row(b + 3, i), df, fours);
            for (size_t j = 0; j < float_lanes; ++j)
                std::memcpy(to + (i + j) * width + b, fours + 4 * j, 4 * sizeof(float));
        }
    for (size_t bit = 0; bit < width; ++bit) {
        const float* from = rows[bit];
#pragma GCC unroll 4
        for (size_t j = i; j < count; ++j)
            to[j * width + bit] = from[j];
    }
}

} // namespace

void run_plan(const demap_plan& plan,
              input in,
              bool max_log,
              planes& residual,
              float* room,
              planes& rows,
              planes& spare,
              float* llrs)
{
    auto* scratch = reinterpret_cast<floats*>(room);
    if (!plan.subtracted.empty()) {
        subtract(plan.subtracted, in, residual);
        in.features = residual[0];
        in.feature_stride = residual.stride();
    }
    for (const table& t : plan.tables)
        table_kernel(t)(t, in, max_log, scratch, rows);
    if (plan.antennas)
        demap_antennas(*plan.antennas, in, max_log, plan.own_bits, scratch, rows, spare);
    interleave_rows(rows, plan.own_bits, in.count, llrs);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(run_plan);

demapper::demapper()
    : d_residual(3, chunk),
      d_llrs(constellation::max_table_bits, chunk),
      d_spare(d_llrs),
      d_scratch((2U << constellation::max_table_bits) * max_float_lanes)
{
}

void demapper::demap(const demap_plan& plan, const input& in, bool max_log, float* llrs)
{
    HWY_DYNAMIC_DISPATCH(run_plan)
    (plan, in, max_log, d_residual, d_scratch.data(), d_llrs, d_spare, llrs);
}

} // namespace gr::noma
#endif
