// SPDX-License-Identifier: GPL-3.0-or-later
// Reading a stream of channel matrices with one symbol in each lane.
#if defined(NOMA_DETECTION_STATES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_DETECTION_STATES_INL_H
#undef NOMA_DETECTION_STATES_INL_H
#else
#define NOMA_DETECTION_STATES_INL_H
#endif

#include "support/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

//! Transposes up to a vector of matrices, with `left` to go, to one vector for each link.
HWY_INLINE void load_states(const std::complex<float>* states,
                            size_t links,
                            size_t left,
                            complexes* gains)
{
    const auto* from = reinterpret_cast<const float*>(states);
    if (links == 1) {
        gains[0] = complexes::load(states, left);
    } else if (links == 2 && left >= float_lanes) {
        // Highway's own LoadInterleaved4 takes twice the shuffles.
        const complexes early = complexes::load(states, float_lanes);
        const complexes late = complexes::load(states + float_lanes, float_lanes);
        gains[0] = { hn::ConcatEven(df, late.re, early.re),
                     hn::ConcatEven(df, late.im, early.im) };
        gains[1] = { hn::ConcatOdd(df, late.re, early.re),
                     hn::ConcatOdd(df, late.im, early.im) };
    } else {
        auto* to = reinterpret_cast<float*>(gains);
        for (size_t lane = 0; lane < float_lanes; ++lane) {
            const float* matrix = from + std::min(lane, left - 1) * 2 * links;
            for (size_t part = 0; part < 2 * links; ++part)
                to[part * float_lanes + lane] = matrix[part];
        }
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
