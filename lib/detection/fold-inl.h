// SPDX-License-Identifier: GPL-3.0-or-later
// From the log-likelihoods of labels to the LLRs of their bits.
#if defined(NOMA_DETECTION_FOLD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_DETECTION_FOLD_INL_H
#undef NOMA_DETECTION_FOLD_INL_H
#else
#define NOMA_DETECTION_FOLD_INL_H
#endif

#include "support/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

//! Past this, the smaller of an LLR's two sums has underflowed, and max-log takes over.
constexpr float max_exact_llr = 60;

//! e^(metric - best). It stops at e^-80, so that sums of such terms stay normal floats.
HWY_INLINE floats relative_chance(floats metric, floats best)
{
    return fast_exp(hn::Max(metric - best, splat(-80)));
}

/*!
 * Reduces 2^bits values to two for each bit, one for either value of it, in 3 x 2^bits
 * steps: each bit is folded away once it is done. values[0] ends as the reduction of all.
 */
template <bool IsSum, class Emit>
HWY_INLINE void fold_bits(floats* values, size_t bits, const Emit& emit)
{
    const auto join = [](floats a, floats b)
                          HWY_ATTR { return IsSum ? a + b : hn::Max(a, b); };
#pragma GCC unroll 3
    for (size_t bit = 0; bit < bits; ++bit) {
        const size_t half = size_t{ 1 } << (bits - 1 - bit);
        floats zero = values[0];
        floats one = values[half];
        values[0] = join(zero, one);
        for (size_t i = 1; i < half; ++i) {
            zero = join(zero, values[i]);
            one = join(one, values[half + i]);
            values[i] = join(values[i], values[half + i]);
        }
        emit(bit, zero, one);
    }
}

//! Stores max-log LLRs at `at` in the rows that `own` names; -1 names none.
HWY_INLINE void
store_max_log(floats* metrics, size_t bits, const int* own, float* at, size_t stride)
{
    fold_bits<false>(metrics, bits, [&](size_t bit, floats zero, floats one) HWY_ATTR {
        if (own[bit] >= 0)
            hn::Store(one - zero, df, at + own[bit] * stride);
    });
}

//! Replaces them with exact ones, up to max_exact_llr.
HWY_INLINE void
refine(floats* chances, size_t bits, const int* own, float* at, size_t stride)
{
    fold_bits<true>(chances, bits, [&](size_t bit, floats zero, floats one) HWY_ATTR {
        if (own[bit] < 0)
            return;
        float* to = at + own[bit] * stride;
        const floats rough = hn::Load(df, to);
        hn::Store(hn::IfThenElse(
                      hn::Abs(rough) < splat(max_exact_llr), log_ratio(one, zero), rough),
                  df,
                  to);
    });
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
