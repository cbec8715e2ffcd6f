// SPDX-License-Identifier: GPL-3.0-or-later
// The steps that both polar decoders take. A value is an LLR of words-inl.h, or a bit as
// 0 or -1. Rows lie one after another, and each step treats them as one array of `count`
// values.
#if defined(NOMA_POLAR_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_POLAR_ROWS_INL_H
#undef NOMA_POLAR_ROWS_INL_H
#else
#define NOMA_POLAR_ROWS_INL_H
#endif

#include "polar/tree.h"
#include "support/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

// Sums of many weak LLRs decide a long code's bits, so the steps must be fine.
constexpr quantiser polar_input{ 32, 8191 };
constexpr hn::FixedTag<int16_t, block_lanes> d_block;

//! Calls step(tag, index) over `count` values, which are a power of two of rows of Width.
template <size_t Width, class Step>
HWY_INLINE void over_rows(size_t count, const Step& step)
{
    if (Width >= word_lanes || count >= word_lanes) {
        for (size_t i = 0; i < count; i += word_lanes)
            step(dw, i);
    } else {
        for (size_t i = 0; i < count; i += block_lanes)
            step(d_block, i);
    }
}

//! The LLRs of the XOR of two halves.
template <size_t Width>
HWY_INLINE void left_llrs(const int16_t* llrs, size_t count, int16_t* to)
{
    over_rows<Width>(count, [=](auto d, size_t i) HWY_ATTR {
        const auto a = hn::Load(d, llrs + i);
        const auto b = hn::Load(d, llrs + count + i);
        // The smaller size, with the product of the signs.
        hn::Store(hn::Max(hn::Min(a, b), hn::Neg(hn::Max(a, b))), d, to + i);
    });
}

//! The LLRs of the second half, given the XOR's bits.
template <size_t Width>
HWY_INLINE void
right_llrs(const int16_t* llrs, const int16_t* bits, size_t count, int16_t* to)
{
    over_rows<Width>(count, [=](auto d, size_t i) HWY_ATTR {
        const auto bit = hn::Load(d, bits + i);
        const auto sum = hn::SaturatedAdd(hn::Xor(hn::Load(d, llrs + i), bit) - bit,
                                          hn::Load(d, llrs + count + i));
        hn::Store(
            hn::Max(sum, hn::Set(d, -INT16_MAX)), d, to + i); // so that it has a negative
    });
}

template <size_t Width>
HWY_INLINE void clear_bits(int16_t* bits, size_t count)
{
    over_rows<Width>(
        count, [=](auto d, size_t i) HWY_ATTR { hn::Store(hn::Zero(d), d, bits + i); });
}

template <size_t Width>
HWY_INLINE void decide(const int16_t* llrs, size_t count, int16_t* bits)
{
    over_rows<Width>(count, [=](auto d, size_t i) HWY_ATTR {
        hn::Store(hn::ShiftRight<15>(hn::Load(d, llrs + i)), d, bits + i);
    });
}

//! XORs the `count` bits that follow into the first `count`.
template <size_t Width>
HWY_INLINE void join_halves(int16_t* bits, size_t count)
{
    over_rows<Width>(count, [=](auto d, size_t i) HWY_ATTR {
        hn::Store(
            hn::Xor(hn::Load(d, bits + i), hn::Load(d, bits + count + i)), d, bits + i);
    });
}

//! Turns a node's bits of x into those of u.
template <size_t Width>
HWY_INLINE void undo_transform(int16_t* bits, size_t count)
{
    for (size_t half = Width; half < count; half *= 2)
        for (size_t first = 0; first < count; first += 2 * half)
            join_halves<Width>(bits + first, half);
}

//! Zero in each lane whose u meets the checks. Its rows are `stride` apart.
template <class D>
HWY_INLINE auto unmet_checks(D d,
                             const polar::checks& rule,
                             const polar::tree& tree,
                             const int16_t* u,
                             size_t stride)
{
    const auto half = [&](uint32_t value, unsigned shift) HWY_ATTR {
        return hn::Set(d, static_cast<int16_t>(value >> shift));
    };
    auto low = half(rule.target, 0);
    auto high = half(rule.target, 16);
    for (size_t i = 0; i < tree.unfrozen.size() && !rule.columns.empty(); ++i) {
        const int position = tree.unfrozen[i];
        const auto bit = hn::Load(d, u + position * stride);
        low = hn::Xor(low, hn::And(bit, half(rule.columns[position], 0)));
        high = hn::Xor(high, hn::And(bit, half(rule.columns[position], 16)));
    }
    return hn::Or(low, high);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
