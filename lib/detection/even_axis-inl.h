// SPDX-License-Identifier: GPL-3.0-or-later
// One axis of square QAM, whose levels are step x (±1, ±3, ...).
//
// Level x has the log-likelihood x u - x^2 w. So the level on the far side of zero is
// t^(2i + 1) times as likely as its mirror image, with t = e^(-2 step |u|), and half of
// the exponentials become products. Those can be subnormal.
#if defined(NOMA_DETECTION_EVEN_AXIS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_DETECTION_EVEN_AXIS_INL_H
#undef NOMA_DETECTION_EVEN_AXIS_INL_H
#else
#define NOMA_DETECTION_EVEN_AXIS_INL_H
#endif

#include "detection/fold-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

//! Half is the number of positive levels.
template <size_t Half>
class even_axis
{
public:
    HWY_INLINE even_axis(floats u, floats w, float step)
        : d_size(hn::Abs(u)), d_step(step)
    {
        for (size_t i = 0; i < Half; ++i) {
            d_metrics[i] = hn::NegMulAdd(level(i), w, d_size) * level(i);
            best = i == 0 ? d_metrics[0] : hn::Max(best, d_metrics[i]);
        }
    }

    HWY_INLINE floats level(size_t i) const
    {
        return splat(d_step * static_cast<float>(2 * i + 1));
    }

    //! Sets the members below.
    HWY_INLINE void weigh()
    {
        if constexpr (Half == 1) {
            near[0] = splat(1);
        } else if constexpr (Half == 2) {
            const floats other =
                relative_chance(hn::Min(d_metrics[0], d_metrics[1]), best);
            const auto is_inner = d_metrics[0] == best;
            near[0] = hn::IfThenElse(is_inner, splat(1), other);
            near[1] = hn::IfThenElse(is_inner, other, splat(1));
        } else {
            for (size_t i = 0; i < Half; ++i)
                near[i] = relative_chance(d_metrics[i], best);
        }
        floats ratio = fast_exp(hn::Max(d_size * splat(-2 * d_step), splat(-80)));
        const floats square = ratio * ratio;
        for (size_t i = 0; i < Half; ++i, ratio *= square) {
            far[i] = near[i] * ratio;
            total = i == 0 ? near[0] + far[0] : total + (near[i] + far[i]);
        }
    }

    //! The log-likelihood of the likeliest level.
    floats best;
    //! Chances relative to that, outwards from zero: on the side of u, and on the other.
    floats near[Half];
    floats far[Half];
    floats total;

private:
    floats d_size;
    float d_step;
    floats d_metrics[Half];
};

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
