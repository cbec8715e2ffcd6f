// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/rows.cc"
#include <hwy/foreach_target.h>

#include "support/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

// With w = a + j b, the sums of a z and of b z need no shuffle until the end.
template <size_t Vectors>
HWY_INLINE void sum_vectors(const sample* weights,
                            size_t terms,
                            const float* rows,
                            size_t step,
                            float* out,
                            bool adds)
{
    floats plain[Vectors];
    floats crossed[Vectors];
    for (size_t v = 0; v < Vectors; ++v) {
        plain[v] = adds ? hn::Load(df, out + v * float_lanes) : hn::Zero(df);
        crossed[v] = hn::Zero(df);
    }
    for (size_t t = 0; t < terms; ++t, rows += step) {
        const complexes weight = complexes::all(weights[t]);
        for (size_t v = 0; v < Vectors; ++v) {
            const floats z = hn::Load(df, rows + v * float_lanes);
            plain[v] = hn::MulAdd(weight.re, z, plain[v]);
            crossed[v] = hn::MulAdd(weight.im, z, crossed[v]);
        }
    }
    const floats signs = hn::OddEven(splat(1), splat(-1));
    for (size_t v = 0; v < Vectors; ++v)
        hn::Store(hn::MulAdd(signs, hn::Reverse2(df, crossed[v]), plain[v]),
                  df,
                  out + v * float_lanes);
}

// e^(2 pi j turns), to about a part in a million.
HWY_INLINE complexes phasors(floats turns)
{
    const floats whole = turns + splat(rounding_bias) - splat(rounding_bias);
    const floats x = (turns - whole) * splat(3.14159265F); // half the angle
    const floats x2 = x * x;
    floats sine = splat(-2.5052e-8F);
    for (const float term :
         { 2.755732e-6F, -1.984127e-4F, 8.333333e-3F, -1.0F / 6, 1.0F })
        sine = hn::MulAdd(sine, x2, splat(term));
    sine *= x;
    floats cosine = splat(-2.7557e-7F);
    for (const float term : { 2.480159e-5F, -1.388889e-3F, 1.0F / 24, -0.5F, 1.0F })
        cosine = hn::MulAdd(cosine, x2, splat(term));
    return { hn::NegMulAdd(sine, sine, cosine * cosine), splat(2) * sine * cosine };
}

HWY_INLINE complexes product(const complexes& a, const complexes& b)
{
    complexes result = complexes::all(0);
    result.add_product(a, b);
    return result;
}

} // namespace

void sum_rows(const sample* weights, const row_range& terms, sample* out, bool adds)
{
    const auto* rows = reinterpret_cast<const float*>(terms.rows[terms.first]);
    auto* to = reinterpret_cast<float*>(out);
    const size_t length = 2 * terms.rows.stride();
    const size_t step = length * terms.step;
    size_t i = 0;
    for (; i + 4 * float_lanes <= length; i += 4 * float_lanes)
        sum_vectors<4>(weights, terms.count, rows + i, step, to + i, adds);
    if (i < length)
        sum_vectors<2>(weights, terms.count, rows + i, step, to + i, adds);
}

void scale_row(const sample* in, sample factor, size_t count, sample* out)
{
    for (size_t i = 0; i < count; i += float_lanes)
        product(complexes::load(in + i, count - i), complexes::all(factor))
            .store(out + i, count - i);
}

void multiply_row(sample* row, const sample* factors, size_t stride)
{
    for (size_t i = 0; i < stride; i += float_lanes)
        product(complexes::load(row + i, float_lanes),
                complexes::load(factors + i, float_lanes))
            .store(row + i, float_lanes);
}

sample match_row(const sample* a, const sample* b, size_t stride)
{
    complexes sum = complexes::all(0);
    for (size_t i = 0; i < stride; i += float_lanes)
        sum.add_match(complexes::load(b + i, float_lanes),
                      complexes::load(a + i, float_lanes));
    return { hn::GetLane(hn::SumOfLanes(df, sum.re)),
             hn::GetLane(hn::SumOfLanes(df, sum.im)) };
}

void turn_places(
    sample* row, size_t stride, sample factor, float slope, const float* places)
{
    for (size_t i = 0; i < stride; i += float_lanes) {
        const complexes turn = phasors(hn::Load(df, places + i) * splat(slope));
        product(complexes::load(row + i, float_lanes),
                product(turn, complexes::all(factor)))
            .store(row + i, float_lanes);
    }
}

void join_row(const float* real,
              const float* imag,
              float sense,
              sample offset,
              const sample* factors,
              size_t count,
              sample* out)
{
    for (size_t i = 0; i < count; i += float_lanes) {
        const complexes value{ hn::LoadU(df, real + i),
                               hn::LoadU(df, imag + i) * splat(sense) };
        product(value + complexes::all(-offset),
                complexes::load(factors + i, float_lanes))
            .store(out + i, float_lanes);
    }
}

void clip_row(sample* samples, size_t count, float limit)
{
    for (size_t i = 0; i < count; i += float_lanes) {
        const complexes value = complexes::load(samples + i, count - i);
        const floats power = value.norm();
        const auto is_short = power <= splat(limit * limit);
        if (hn::AllTrue(df, is_short))
            continue;
        const auto is_usable = power < splat(1e24F);
        const complexes clipped =
            value * hn::IfThenElse(is_short, splat(1), splat(limit) / hn::Sqrt(power));
        const complexes kept{ hn::IfThenElseZero(is_usable, clipped.re),
                              hn::IfThenElseZero(is_usable, clipped.im) };
        kept.store(samples + i, count - i);
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(sum_rows);
HWY_EXPORT(scale_row);
HWY_EXPORT(multiply_row);
HWY_EXPORT(match_row);
HWY_EXPORT(turn_places);
HWY_EXPORT(join_row);
HWY_EXPORT(clip_row);

void weighted_sum(const sample* weights, const row_range& terms, sample* out, bool adds)
{
    HWY_DYNAMIC_DISPATCH(sum_rows)(weights, terms, out, adds);
}

void scale_samples(const sample* in, sample factor, size_t count, sample* out)
{
    HWY_DYNAMIC_DISPATCH(scale_row)(in, factor, count, out);
}

void multiply_rows(sample* row, const sample* factors, size_t stride)
{
    HWY_DYNAMIC_DISPATCH(multiply_row)(row, factors, stride);
}

sample match_rows(const sample* a, const sample* b, size_t stride)
{
    return HWY_DYNAMIC_DISPATCH(match_row)(a, b, stride);
}

void turn_row(sample* row, size_t stride, sample factor, float slope, const float* places)
{
    HWY_DYNAMIC_DISPATCH(turn_places)(row, stride, factor, slope, places);
}

void join_parts(const float* real,
                const float* imag,
                float sense,
                sample offset,
                const sample* factors,
                size_t count,
                sample* out)
{
    HWY_DYNAMIC_DISPATCH(join_row)(real, imag, sense, offset, factors, count, out);
}

void clip_samples(sample* samples, size_t count, float limit)
{
    HWY_DYNAMIC_DISPATCH(clip_row)(samples, count, limit);
}

} // namespace gr::noma
#endif
