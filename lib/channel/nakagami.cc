// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/nakagami.h"

#include "support/require.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/nakagami.cc"
#include <hwy/foreach_target.h>

#include "support/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

// `table` has `last` + 2 entries, the first for a power of `least`.
void rescale_draws(const float* table,
                   float least,
                   float steps_a_neper,
                   float last,
                   size_t count,
                   float* real,
                   float* imag)
{
    for (size_t i = 0; i < count; i += float_lanes) {
        floats re = hn::Load(df, real + i);
        const floats im = hn::Load(df, imag + i);
        // A draw of 0 stands for the smallest powers, which no factor could give it.
        const auto is_tiny = hn::MulAdd(re, re, im * im) < splat(least);
        re = hn::IfThenElse(is_tiny, splat(std::sqrt(least)), re);
        const floats nepers = log_ratio(hn::MulAdd(re, re, im * im), splat(least));
        const floats place =
            hn::Min(hn::Max(nepers * splat(steps_a_neper), splat(0)), splat(last));
        const auto index = hn::ConvertTo(di, place);
        const floats below = hn::GatherIndex(df, table, index);
        const floats above = hn::GatherIndex(df, table + 1, index);
        const floats factor =
            fast_exp(hn::MulAdd(place - hn::ConvertTo(df, index), above - below, below));
        hn::Store(re * factor, df, real + i);
        hn::Store(im * factor, df, imag + i);
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include <boost/math/special_functions/gamma.hpp>

namespace gr::noma {
namespace {

// A normal draw's power is 0, or lies between these two: about 1e-8 and 24.
constexpr float least_power = 1e-8F;
constexpr double nepers = 21.6;
// Straight lines between these steps are within 2e-5 of the factor.
constexpr double steps_a_neper = 32;

} // namespace

HWY_EXPORT(rescale_draws);

nakagami_shape::nakagami_shape(double m)
    : d_table(static_cast<size_t>(nepers * steps_a_neper) + 2)
{
    in_range("nakagami_m", m, 0.5, 1000);
    const auto in_doubles = boost::math::policies::make_policy(
        boost::math::policies::promote_double<false>());
    for (size_t i = 0; i < d_table.size(); ++i) {
        const double power =
            least_power * std::exp(static_cast<double>(i) / steps_a_neper);
        const double moved =
            boost::math::gamma_q_inv(m, std::exp(-power), in_doubles) / m;
        d_table[i] = static_cast<float>(std::log(moved / power) / 2);
    }
}

void nakagami_shape::apply(float* real, float* imag, size_t count) const
{
    const auto last = static_cast<float>(d_table.size() - 2);
    HWY_DYNAMIC_DISPATCH(rescale_draws)
    (d_table.data(), least_power, steps_a_neper, last, count, real, imag);
}

} // namespace gr::noma
#endif
