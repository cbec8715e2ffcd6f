// SPDX-License-Identifier: GPL-3.0-or-later
// Vectors of complex numbers, with real and imaginary parts apart.
#if defined(NOMA_SUPPORT_COMPLEX_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_SUPPORT_COMPLEX_INL_H
#undef NOMA_SUPPORT_COMPLEX_INL_H
#else
#define NOMA_SUPPORT_COMPLEX_INL_H
#endif

#include "support/math-inl.h"

#include <algorithm>
#include <complex>

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

struct complexes {
    floats re;
    floats im;

    static HWY_INLINE complexes all(std::complex<float> value)
    {
        return { splat(value.real()), splat(value.imag()) };
    }

    //! From rows 2 `pair` and 2 `pair` + 1.
    static HWY_INLINE complexes load(const planes& rows, size_t pair, size_t at)
    {
        return load(rows.from(0, 0), pair, at);
    }
    static HWY_INLINE complexes load(const rows_view& rows, size_t pair, size_t at)
    {
        return { hn::LoadU(df, rows[2 * pair] + at),
                 hn::LoadU(df, rows[2 * pair + 1] + at) };
    }
    HWY_INLINE void store(planes& rows, size_t pair, size_t at) const
    {
        hn::StoreU(re, df, rows[2 * pair] + at);
        hn::StoreU(im, df, rows[2 * pair + 1] + at);
    }

    //! From a stream with `left` samples to go; nothing past them is touched.
    static HWY_INLINE complexes load(const std::complex<float>* from, size_t left)
    {
        if (HWY_LIKELY(left >= float_lanes)) {
            const floats early = hn::LoadU(df, reinterpret_cast<const float*>(from));
            const floats late =
                hn::LoadU(df, reinterpret_cast<const float*>(from) + float_lanes);
            return { hn::ConcatEven(df, late, early), hn::ConcatOdd(df, late, early) };
        }
        complexes value;
        std::complex<float> last[float_lanes];
        std::copy_n(from, left, last);
        hn::LoadInterleaved2(
            df, reinterpret_cast<const float*>(last), value.re, value.im);
        return value;
    }
    HWY_INLINE void store(std::complex<float>* to, size_t left) const
    {
        if (HWY_LIKELY(left >= float_lanes)) {
            hn::StoreInterleaved2(re, im, df, reinterpret_cast<float*>(to));
            return;
        }
        std::complex<float> last[float_lanes];
        hn::StoreInterleaved2(re, im, df, reinterpret_cast<float*>(last));
        std::copy_n(last, left, to);
    }

    HWY_INLINE floats norm() const { return hn::MulAdd(re, re, im * im); }
    HWY_INLINE complexes operator*(floats scale) const
    {
        return { re * scale, im * scale };
    }
    HWY_INLINE complexes operator+(const complexes& other) const
    {
        return { re + other.re, im + other.im };
    }

    //! Adds a b.
    HWY_INLINE void add_product(const complexes& a, const complexes& b)
    {
        re = hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, re));
        im = hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, im));
    }
    //! Adds conj(a) b.
    HWY_INLINE void add_match(const complexes& a, const complexes& b)
    {
        re = hn::MulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, re));
        im = hn::NegMulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, im));
    }
};

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
