// SPDX-License-Identifier: GPL-3.0-or-later
// One axis of Gray-labelled square QAM, at unit power, with a symbol in each lane.
#if defined(NOMA_UPLINK_LEVELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_UPLINK_LEVELS_INL_H
#undef NOMA_UPLINK_LEVELS_INL_H
#else
#define NOMA_UPLINK_LEVELS_INL_H
#endif

#include "support/math-inl.h"

#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

//! Bits' means and LLRs are vectors one after another, the most significant first.
class axis_levels
{
public:
    static constexpr size_t max_bits = 6;

    explicit axis_levels(size_t bits)
        : d_bits(bits),
          d_count(size_t{ 1 } << bits),
          d_step(std::sqrt(3 / static_cast<float>(d_count * d_count - 1)))
    {
    }

    //! The level's mean and variance, if its bits are independent.
    void moments(const float* bit_means, floats& mean, floats& variance) const
    {
        floats chances[1U << max_bits];
        mean = variance = hn::Zero(df);
        for (size_t place = 0; place < d_count; ++place) {
            chances[place] = chance(bit_means, place, d_bits);
            mean = hn::MulAdd(chances[place], level(place), mean);
        }
        for (size_t place = 0; place < d_count; ++place) {
            const floats offset = level(place) - mean;
            variance = hn::MulAdd(chances[place] * offset, offset, variance);
        }
    }

    /*!
     * Each bit's extrinsic LLR, where the log-likelihood of level x is
     * x slope - x^2 / (2 variance).
     */
    void demap(const float* bit_means, floats slope, floats variance, float* llrs) const
    {
        const floats curve = splat(-0.5F) / variance;
        floats likelihoods[1U << max_bits];
        floats best = splat(-1e30F);
        for (size_t place = 0; place < d_count; ++place) {
            likelihoods[place] =
                finite(hn::MulAdd(curve, level(place), slope) * level(place), 1e30F);
            best = hn::Max(best, likelihoods[place]);
        }
        for (size_t place = 0; place < d_count; ++place)
            likelihoods[place] = fast_exp(hn::Max(likelihoods[place] - best, splat(-60)));
        for (size_t bit = 0; bit < d_bits; ++bit) {
            floats sums[2] = { splat(1e-30F), splat(1e-30F) };
            for (size_t place = 0; place < d_count; ++place)
                sums[label_bit(place, bit)] +=
                    likelihoods[place] * chance(bit_means, place, bit);
            hn::Store(log_ratio(sums[1], sums[0]), df, llrs + bit * float_lanes);
        }
    }

private:
    floats level(size_t place) const
    {
        return splat(d_step *
                     (static_cast<float>(2 * place + 1) - static_cast<float>(d_count)));
    }

    size_t label_bit(size_t place, size_t bit) const
    {
        return (place ^ place >> 1U) >> (d_bits - 1 - bit) & 1U;
    }

    //! The prior chance of a level's bits, less the one that is `left_out`.
    floats chance(const float* bit_means, size_t place, size_t left_out) const
    {
        floats product = splat(1);
        for (size_t bit = 0; bit < d_bits; ++bit)
            if (bit != left_out)
                product *= hn::MulAdd(hn::Load(df, bit_means + bit * float_lanes),
                                      splat(label_bit(place, bit) != 0 ? 0.5F : -0.5F),
                                      splat(0.5F));
        return product;
    }

    size_t d_bits;
    size_t d_count;
    float d_step;
};

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
