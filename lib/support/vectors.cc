// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/vectors.h"

#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/vectors.cc"
#include <hwy/foreach_target.h>

#include "support/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

template <size_t Vectors>
HWY_INLINE void
correlate_vectors(const float* in, const taps_view& taps, float* out, bool adds)
{
    floats sums[Vectors];
    for (size_t v = 0; v < Vectors; ++v)
        sums[v] = adds ? hn::LoadU(df, out + v * float_lanes) : hn::Zero(df);
    for (size_t j = 0; j < taps.count; ++j, in += taps.step)
        for (size_t v = 0; v < Vectors; ++v)
            sums[v] = hn::MulAdd(
                splat(taps.values[j]), hn::LoadU(df, in + v * float_lanes), sums[v]);
    for (size_t v = 0; v < Vectors; ++v)
        hn::StoreU(sums[v], df, out + v * float_lanes);
}

HWY_INLINE complexes load_parts(const float* real, const float* imag)
{
    return { hn::LoadU(df, real), hn::LoadU(df, imag) };
}

} // namespace

void correlate_rows(
    const float* in, const taps_view& taps, size_t count, float* out, bool adds)
{
    size_t i = 0;
    for (; i + 8 * float_lanes <= count; i += 8 * float_lanes)
        correlate_vectors<8>(in + i, taps, out + i, adds);
    for (; i + 2 * float_lanes < count; i += 3 * float_lanes)
        correlate_vectors<3>(in + i, taps, out + i, adds);
    for (; i < count; i += float_lanes)
        correlate_vectors<1>(in + i, taps, out + i, adds);
}

void split_rows(const sample* in, size_t count, float* real, float* imag)
{
    for (size_t i = 0; i < count; i += float_lanes) {
        const complexes value = complexes::load(in + i, count - i);
        const auto is_usable = value.norm() < splat(1e24F);
        hn::StoreU(hn::IfThenElseZero(is_usable, value.re), df, real + i);
        hn::StoreU(hn::IfThenElseZero(is_usable, value.im), df, imag + i);
    }
}

void derotate_rows(const float* real,
                   const float* imag,
                   size_t count,
                   sample offset,
                   double cycles,
                   float* to_real,
                   float* to_imag)
{
    // A table of phasors for one stretch, turned in doubles from each stretch to the
    // next.
    constexpr size_t stretch = 128;
    HWY_ALIGN float table[2][stretch];
    const std::complex<double> step = std::polar(1.0, -2 * M_PI * cycles);
    std::complex<double> leap = 1;
    for (size_t i = 0; i < max_float_lanes; ++i, leap *= step) {
        table[0][i] = static_cast<float>(leap.real());
        table[1][i] = static_cast<float>(leap.imag());
    }
    std::complex<double> turn = leap;
    for (size_t first = max_float_lanes; first < stretch;
         first += max_float_lanes, turn *= leap)
        for (size_t i = 0; i < max_float_lanes; i += float_lanes) {
            complexes later = complexes::all(0);
            later.add_product(complexes::all(sample(turn)),
                              load_parts(table[0] + i, table[1] + i));
            hn::Store(later.re, df, table[0] + first + i);
            hn::Store(later.im, df, table[1] + first + i);
        }
    std::complex<double> start = 1;
    for (size_t first = 0; first < count; first += stretch, start *= turn)
        for (size_t i = first; i < std::min(count, first + stretch); i += float_lanes) {
            complexes phasor = complexes::all(0);
            phasor.add_product(complexes::all(sample(start)),
                               { hn::Load(df, table[0] + i - first),
                                 hn::Load(df, table[1] + i - first) });
            complexes turned = complexes::all(0);
            turned.add_product(load_parts(real + i, imag + i) + complexes::all(-offset),
                               phasor);
            hn::StoreU(turned.re, df, to_real + i);
            hn::StoreU(turned.im, df, to_imag + i);
        }
}

void lag_rows(const float* real,
              const float* imag,
              size_t count,
              size_t lag,
              float* to_real,
              float* to_imag,
              bool adds)
{
    for (size_t i = 0; i < count; i += float_lanes) {
        complexes sum = adds ? load_parts(to_real + i, to_imag + i) : complexes::all(0);
        sum.add_match(load_parts(real + i, imag + i),
                      load_parts(real + i + lag, imag + i + lag));
        hn::StoreU(sum.re, df, to_real + i);
        hn::StoreU(sum.im, df, to_imag + i);
    }
}

sample match_rows(rows_view a, rows_view b, size_t count)
{
    complexes sums[2] = { complexes::all(0), complexes::all(0) };
    size_t i = 0;
    for (; i + 2 * float_lanes <= count; i += 2 * float_lanes)
        for (size_t v = 0; v < 2; ++v)
            sums[v].add_match(complexes::load(a, 0, i + v * float_lanes),
                              complexes::load(b, 0, i + v * float_lanes));
    const complexes both = sums[0] + sums[1];
    sample sum(hn::GetLane(hn::SumOfLanes(df, both.re)),
               hn::GetLane(hn::SumOfLanes(df, both.im)));
    for (; i < count; ++i)
        sum += sample(a[0][i], -a[1][i]) * sample(b[0][i], b[1][i]);
    return sum;
}

void take_row(const float* in, size_t step, size_t count, float* out)
{
    for (size_t i = 0; step == 2 && i < count; i += float_lanes) {
        const floats late = hn::LoadU(df, in + 2 * i + float_lanes);
        hn::StoreU(hn::ConcatEven(df, late, hn::LoadU(df, in + 2 * i)), df, out + i);
    }
    for (size_t i = 0; step != 2 && i < count; ++i)
        out[i] = in[i * step];
}

void sum_row(float* in, size_t step, float scale, size_t count, float* out)
{
    // Each factor of two in the step is one pass of adding neighbours.
    for (; step % 2 == 0; step /= 2)
        for (size_t i = 0; i < count * step / 2; i += float_lanes) {
            const floats early = hn::LoadU(df, in + 2 * i);
            const floats late = hn::LoadU(df, in + 2 * i + float_lanes);
            hn::StoreU(hn::ConcatEven(df, late, early) + hn::ConcatOdd(df, late, early),
                       df,
                       in + i);
        }
    for (size_t i = 0; step == 1 && i < count; i += float_lanes)
        hn::StoreU(hn::LoadU(df, in + i) * splat(scale), df, out + i);
    for (size_t i = 0; step != 1 && i < count; ++i)
        out[i] = scale * std::accumulate(in + i * step, in + (i + 1) * step, 0.0F);
}

moments moment_rows(const float* real, const float* imag, size_t count)
{
    complexes sum = complexes::all(0);
    floats energy = hn::Zero(df);
    const size_t whole =
        count - count % max_float_lanes; // the rest would not change a mean
    for (size_t i = 0; i < whole; i += float_lanes) {
        const complexes value = load_parts(real + i, imag + i);
        sum = sum + value;
        energy += value.norm();
    }
    const auto mean = [&](floats total) HWY_ATTR {
        return hn::GetLane(hn::SumOfLanes(df, total)) / static_cast<float>(whole);
    };
    return { { mean(sum.re), mean(sum.im) }, mean(energy) };
}

void norm_rows(const float* real, const float* imag, size_t count, float* out)
{
    for (size_t i = 0; i < count; i += float_lanes)
        hn::StoreU(load_parts(real + i, imag + i).norm(), df, out + i);
}

void ratio_rows(const float* real, const float* imag, size_t count, float* values)
{
    for (size_t i = 0; i < count; i += float_lanes) {
        const floats below = hn::LoadU(df, values + i);
        const floats ratio = load_parts(real + i, imag + i).norm() / below;
        hn::StoreU(hn::IfThenElseZero(below > splat(0), ratio), df, values + i);
    }
}

size_t scan_row(const float* values, size_t first, size_t end, float level)
{
    for (size_t i = first; i < end; i += float_lanes) {
        const intptr_t lane =
            hn::FindFirstTrue(df, hn::LoadU(df, values + i) > splat(level));
        if (lane >= 0)
            return std::min(end, i + lane);
    }
    return end;
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(correlate_rows);
HWY_EXPORT(split_rows);
HWY_EXPORT(derotate_rows);
HWY_EXPORT(lag_rows);
HWY_EXPORT(match_rows);
HWY_EXPORT(take_row);
HWY_EXPORT(sum_row);
HWY_EXPORT(moment_rows);
HWY_EXPORT(norm_rows);
HWY_EXPORT(ratio_rows);
HWY_EXPORT(scan_row);

void correlate(
    const float* in, const taps_view& taps, size_t count, float* out, bool adds)
{
    HWY_DYNAMIC_DISPATCH(correlate_rows)(in, taps, count, out, adds);
}

void split_usable(const sample* in, size_t count, float* real, float* imag)
{
    HWY_DYNAMIC_DISPATCH(split_rows)(in, count, real, imag);
}

void derotate(const float* real,
              const float* imag,
              size_t count,
              sample offset,
              double cycles,
              float* to_real,
              float* to_imag)
{
    HWY_DYNAMIC_DISPATCH(derotate_rows)
    (real, imag, count, offset, cycles, to_real, to_imag);
}

void lag_products(const float* real,
                  const float* imag,
                  size_t count,
                  size_t lag,
                  float* to_real,
                  float* to_imag,
                  bool adds)
{
    HWY_DYNAMIC_DISPATCH(lag_rows)(real, imag, count, lag, to_real, to_imag, adds);
}

sample match_sum(rows_view a, rows_view b, size_t count)
{
    return HWY_DYNAMIC_DISPATCH(match_rows)(a, b, count);
}

void take_every(const float* in, size_t step, size_t count, float* out)
{
    HWY_DYNAMIC_DISPATCH(take_row)(in, step, count, out);
}

void sum_steps(float* in, size_t step, float scale, size_t count, float* out)
{
    HWY_DYNAMIC_DISPATCH(sum_row)(in, step, scale, count, out);
}

moments moments_of(const float* real, const float* imag, size_t count)
{
    return HWY_DYNAMIC_DISPATCH(moment_rows)(real, imag, count);
}

void norms(const float* real, const float* imag, size_t count, float* out)
{
    HWY_DYNAMIC_DISPATCH(norm_rows)(real, imag, count, out);
}

void norms_over(const float* real, const float* imag, size_t count, float* values)
{
    HWY_DYNAMIC_DISPATCH(ratio_rows)(real, imag, count, values);
}

size_t first_above(const float* values, size_t first, size_t end, float level)
{
    return HWY_DYNAMIC_DISPATCH(scan_row)(values, first, end, level);
}

} // namespace gr::noma
#endif
