// SPDX-License-Identifier: GPL-3.0-or-later
// Float functions for inner loops. Highway's own handle every input and cost about twice
// as much; these state their domains and are good to a few parts in a million.
#if defined(NOMA_SUPPORT_MATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_SUPPORT_MATH_INL_H
#undef NOMA_SUPPORT_MATH_INL_H
#else
#define NOMA_SUPPORT_MATH_INL_H
#endif

#include "support/buffer.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class T>
using tag = hn::CappedTag<T, max_vector_bytes / sizeof(T)>;
constexpr tag<float> df;
constexpr tag<int32_t> di;
constexpr tag<uint32_t> du;
using floats = hn::Vec<tag<float>>;
constexpr size_t float_lanes = hn::MaxLanes(df);

//! Adding this to a float under 2^22 leaves its nearest integer in the low bits.
constexpr float rounding_bias = 12582912.0F;

HWY_INLINE floats splat(float value) { return hn::Set(df, value); }

//! x limited to ±limit, with NaN turned into 0.
HWY_INLINE floats finite(floats x, float limit)
{
    return hn::Min(hn::Max(hn::IfThenElseZero(hn::Eq(x, x), x), splat(-limit)),
                   splat(limit));
}

//! e^x for |x| <= 87.
HWY_INLINE floats fast_exp(floats x)
{
    // x = (whole + f) ln 2 with |f| <= 1/2; the polynomial is a minimax fit of 2^f.
    const floats biased = hn::MulAdd(x, splat(1.44269504F), splat(rounding_bias));
    const floats f = hn::MulSub(x, splat(1.44269504F), biased - splat(rounding_bias));
    floats p = hn::MulAdd(f, splat(9.58285e-3F), splat(5.590643e-2F));
    p = hn::MulAdd(p, f, splat(0.24024099F));
    p = hn::MulAdd(p, f, splat(0.69312419F));
    p = hn::MulAdd(p, f, splat(1.0F));
    return hn::BitCast(df,
                       hn::BitCast(di, p) + hn::ShiftLeft<23>(hn::BitCast(di, biased)));
}

//! ln(a / b) for positive normal a and b whose ratio is within 2^±126.
HWY_INLINE floats log_ratio(floats a, floats b)
{
    // Scale b by a power of two to within a factor of 1.5 of a. What is left is
    // 2 atanh(s) with s = (a - b) / (a + b), |s| <= 1/5.
    const auto gap = hn::BitCast(di, a) - hn::BitCast(di, b) + hn::Set(di, 1 << 22);
    const auto octaves = hn::And(gap, hn::Set(di, -(1 << 23)));
    const floats near = hn::BitCast(df, hn::BitCast(di, b) + octaves);
    const floats s = (a - near) / (a + near);
    const floats s2 = s * s;
    floats p = hn::MulAdd(s2, splat(0.4150F), splat(0.66648F));
    p = hn::MulAdd(p, s2, splat(2.0F));
    return hn::MulAdd(hn::ConvertTo(df, octaves), splat(0.69314718F / (1 << 23)), p * s);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
