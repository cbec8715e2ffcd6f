// SPDX-License-Identifier: GPL-3.0-or-later
// Loops over samples. Real and imaginary parts are in rows of their own, which
// may be read and written up to a vector past `count`.
#pragma once

#include <gnuradio/noma/constellation.h>

#include "support/buffer.h"

namespace gr::noma {

struct taps_view {
    const float* values;
    size_t count;
    size_t step; //!< input samples from one tap to the next
};

//! out[i] is, or with `adds` gains, the sum of taps[j] in[i + j step].
void correlate(
    const float* in, const taps_view& taps, size_t count, float* out, bool adds = false);

//! Splits samples, and turns those that are not finite, or absurdly large, into zeros.
void split_usable(const sample* in, size_t count, float* real, float* imag);

//! (in - offset) e^(-2 pi j cycles i)
void derotate(const float* real,
              const float* imag,
              size_t count,
              sample offset,
              double cycles,
              float* to_real,
              float* to_imag);

//! The output is, or with `adds` gains, z[i + lag] conj(z[i]).
void lag_products(const float* real,
                  const float* imag,
                  size_t count,
                  size_t lag,
                  float* to_real,
                  float* to_imag,
                  bool adds);

//! The sum of conj(a[i]) b[i]. Each has its real and its imaginary row.
sample match_sum(rows_view a, rows_view b, size_t count);

//! out[i] = in[i step]. Here `in` may be read up to two vectors past its last.
void take_every(const float* in, size_t step, size_t count, float* out);

//! out[i] is `scale` times the sum of in[i step] and the rest of its step. It reads as
//! take_every() does, and may overwrite `in`.
void sum_steps(float* in, size_t step, float scale, size_t count, float* out);

struct moments {
    sample mean;
    double power;
};

moments moments_of(const float* real, const float* imag, size_t count);

//! out[i] = |z[i]|^2
void norms(const float* real, const float* imag, size_t count, float* out);

//! values[i] becomes |z[i]|^2 / values[i], or 0 if it was 0.
void norms_over(const float* real, const float* imag, size_t count, float* values);

//! The first i from `first` at which values[i] exceeds `level`, or else `end`.
size_t first_above(const float* values, size_t first, size_t end, float level);

} // namespace gr::noma
