// SPDX-License-Identifier: GPL-3.0-or-later
// The sum-product check rule, without tanh.
//
// A bit's "doubt" is e^-|LLR|: the odds that its hard decision is wrong. The parity of
// two bits has the doubt (a + b) / (1 + a b). Keeping numerator and denominator apart
// makes a bit cost two multiply-adds, with no subtraction to lose precision in.
#if defined(NOMA_LDPC_ODDS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_LDPC_ODDS_INL_H
#undef NOMA_LDPC_ODDS_INL_H
#else
#define NOMA_LDPC_ODDS_INL_H
#endif

#include <gnuradio/noma/ldpc/code.h>

#include "support/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

//! The largest message. The product of two such doubts is still a normal float.
constexpr float max_message = 40;

HWY_INLINE floats doubt_of(floats llr)
{
    return fast_exp(hn::Max(hn::Or(llr, hn::SignBit(df)), splat(-max_message)));
}

//! The weights of a parity's hard decision being wrong and being right.
struct odds {
    floats wrong;
    floats right;

    static HWY_INLINE odds of(floats doubt) { return { doubt, splat(1) }; }

    HWY_INLINE odds with(floats doubt) const
    {
        return { hn::MulAdd(doubt, right, wrong), hn::MulAdd(doubt, wrong, right) };
    }

    //! The same, in a chain of any length: a bit can double the weights, so every 32nd
    //! rescales them.
    HWY_INLINE odds with(floats doubt, size_t index) const
    {
        const odds next = with(doubt);
        return HWY_UNLIKELY(index % 32 == 31) ? of(next.wrong / next.right) : next;
    }

    HWY_INLINE odds with(const odds& other) const
    {
        return { hn::MulAdd(wrong, other.right, right * other.wrong),
                 hn::MulAdd(wrong, other.wrong, right * other.right) };
    }

    HWY_INLINE floats llr(floats sign) const
    {
        return hn::CopySign(log_ratio(right, wrong), sign);
    }
};

/*!
 * One check, whose other inputs have a parity with these `signs` and odds. Reads each
 * edge's input into `inputs`, then writes each its message. Degree is 0 for any.
 */
template <size_t Degree, class Read, class Write>
HWY_INLINE void update_check(floats signs,
                             odds so_far,
                             size_t degree,
                             floats* inputs,
                             const Read& read,
                             const Write& write)
{
    constexpr size_t most = Degree != 0 ? Degree : ldpc::code::max_check_degree;
    floats doubts[most];
    odds before[most];

#pragma GCC unroll 6
    for (size_t e = 0; e < degree; ++e) {
        inputs[e] = read(e);
        doubts[e] = doubt_of(inputs[e]);
        before[e] = so_far;
        so_far = so_far.with(doubts[e], e);
        signs = hn::Xor(signs, inputs[e]);
    }
    odds after = odds::of(hn::Zero(df));
#pragma GCC unroll 6
    for (size_t i = 0; i < degree; ++i) {
        const size_t e = degree - 1 - i;
        write(e, before[e].with(after).llr(hn::Xor(signs, inputs[e])));
        after = after.with(doubts[e], e);
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
