// SPDX-License-Identifier: GPL-3.0-or-later
// The steps of Bahl, Cocke, Jelinek and Raviv's algorithm, on 16-bit log-likelihoods.
#if defined(NOMA_TURBO_BCJR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_TURBO_BCJR_INL_H
#undef NOMA_TURBO_BCJR_INL_H
#else
#define NOMA_TURBO_BCJR_INL_H
#endif

#include "support/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

// Nothing saturates, so these keep every sum within 16 bits. A step changes a metric by
// at most 2 x 384 + 1024. Three steps reach any state, and metrics are recentred every
// fourth.
constexpr quantiser turbo_input{ 16, 384 };
constexpr int16_t most_extrinsic = 1024;
constexpr int16_t impossible_state = -5000;
constexpr size_t recentring_steps = 4;

struct max_log_map {
    static HWY_INLINE words join(words a, words b) { return hn::Max(a, b); }

    //! Three quarters, which makes up for the optimism of the maximum.
    static HWY_INLINE words passed_on(words extrinsic)
    {
        const words limit = hn::Set(dw, most_extrinsic * 4 / 3);
        const words value = hn::Min(hn::Max(extrinsic, hn::Neg(limit)), limit);
        return hn::ShiftRight<2>(value + value + value + hn::Set(dw, 2));
    }
};

struct log_map {
    static HWY_INLINE words join(words a, words b)
    {
        // 16 ln(1 + e^-x), at the middle of each quarter of a nat.
        alignas(16) static constexpr uint8_t excess[16] = { 10, 9, 7, 6, 5, 4, 3, 2,
                                                            2,  1, 1, 1, 1, 1, 0, 0 };
        const tag<uint8_t> d;
        const words quarters =
            hn::Min(hn::ShiftRight<2>(hn::Abs(a - b)), hn::Set(dw, 15));
        const auto entry = hn::BitCast(d, hn::Or(quarters, hn::Set(dw, 15 << 8)));
        return hn::Max(a, b) +
               hn::BitCast(dw, hn::TableLookupBytes(hn::LoadDup128(d, excess), entry));
    }

    static HWY_INLINE words passed_on(words extrinsic)
    {
        const words limit = hn::Set(dw, most_extrinsic);
        return hn::Min(hn::Max(extrinsic, hn::Neg(limit)), limit);
    }
};

//! Each state's metric, at one step of the trellis.
template <class Trellis, class Math>
struct state_metrics {
    static constexpr unsigned states = Trellis::states;
    words of[states];

    //! Every state is as likely as the others, or only state 0 is possible.
    explicit HWY_INLINE state_metrics(bool is_known)
    {
#pragma GCC unroll 8
        for (unsigned s = 0; s < states; ++s)
            of[s] = hn::Set(dw, is_known && s != 0 ? impossible_state : 0);
    }

    explicit HWY_INLINE state_metrics(const int16_t* rows)
    {
#pragma GCC unroll 8
        for (unsigned s = 0; s < states; ++s)
            of[s] = hn::Load(dw, rows + s * word_lanes);
    }

    HWY_INLINE void recentre()
    {
#pragma GCC unroll 8
        for (unsigned s = states - 1; s != 0; --s)
            of[s] = of[s] - of[0];
        of[0] = hn::Zero(dw);
    }

    HWY_INLINE void step_back(words input, words parity)
    {
        const words both = input + parity;
        words earlier[states];
#pragma GCC unroll 8
        for (unsigned s = 0; s < states; ++s)
            earlier[s] =
                Math::join(along(of[Trellis::next(s, 0)], s, 0, input, parity, both),
                           along(of[Trellis::next(s, 1)], s, 1, input, parity, both));
        take(earlier);
    }

    /*!
     * Steps forward. With `ahead`, the rows of the backward metrics after this step, it
     * returns the input's extrinsic LLR.
     */
    template <bool HasAhead>
    HWY_INLINE words step_on(words input, words parity, const int16_t* ahead)
    {
        const words both = input + parity;
        words later[states];
        words best[2] = { input, input };
#pragma GCC unroll 8
        for (unsigned to = 0; to < states; ++to) {
            words paths[2];
#pragma GCC unroll 2
            for (unsigned from = to / 2; from < states; from += states / 2) {
                const unsigned bit = Trellis::next(from, 0) == to ? 0 : 1;
                paths[bit] = along(of[from], from, bit, input, parity, both);
            }
            later[to] = Math::join(paths[0], paths[1]);
#pragma GCC unroll 2
            for (unsigned bit = 0; bit < 2 && HasAhead; ++bit) {
                const words whole = paths[bit] + hn::Load(dw, ahead + to * word_lanes);
                best[bit] = to == 0 ? whole : Math::join(best[bit], whole);
            }
        }
        take(later);
        return best[0] - best[1] - input;
    }

    HWY_INLINE void store(int16_t* rows) const
    {
#pragma GCC unroll 8
        for (unsigned s = 0; s < states; ++s)
            hn::Store(of[s], dw, rows + s * word_lanes);
    }

private:
    // A branch pays the LLR of each of its bits that is 1.
    static HWY_INLINE words along(
        words metric, unsigned from, unsigned bit, words input, words parity, words both)
    {
        if (Trellis::parity(from, bit) != 0)
            return metric - (bit != 0 ? both : parity);
        return bit != 0 ? metric - input : metric;
    }

    HWY_INLINE void take(const words (&metrics)[states])
    {
#pragma GCC unroll 8
        for (unsigned s = 0; s < states; ++s)
            of[s] = metrics[s];
    }
};

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
