// SPDX-License-Identifier: GPL-3.0-or-later
// Rows of complex numbers, with their parts interleaved as in a stream.
#pragma once

#include <gnuradio/noma/constellation.h>

#include "support/buffer.h"

namespace gr::noma {

//! Equally long rows, zeroed, each aligned and a whole number of the widest vectors.
class complex_rows
{
public:
    complex_rows() = default;
    complex_rows(size_t rows, size_t length)
        : d_stride(round_up(length, max_float_lanes)), d_data(rows * d_stride)
    {
    }
    sample* operator[](size_t row) { return d_data.data() + row * d_stride; }
    const sample* operator[](size_t row) const { return d_data.data() + row * d_stride; }
    size_t stride() const { return d_stride; }

private:
    size_t d_stride = 0;
    buffer<sample> d_data;
};

//! `count` rows of a complex_rows, from `first`, with `step` rows from each to the next.
struct row_range {
    const complex_rows& rows;
    size_t first;
    size_t count;
    size_t step = 1;
};

//! `out`, a row as long as those, is or with `adds` gains the sum of each times its
//! weight.
void weighted_sum(const sample* weights,
                  const row_range& terms,
                  sample* out,
                  bool adds = false);

//! out[i] = in[i] factor. Nothing past `count` is touched.
void scale_samples(const sample* in, sample factor, size_t count, sample* out);

//! row[i] becomes row[i] factors[i], over a whole row of this stride.
void multiply_rows(sample* row, const sample* factors, size_t stride);

//! The sum of a[i] conj(b[i]), over whole rows.
sample match_rows(const sample* a, const sample* b, size_t stride);

//! row[i] is multiplied by `factor` e^(2 pi j slope places[i]), over a whole row.
void turn_row(
    sample* row, size_t stride, sample factor, float slope, const float* places);

/*!
 * out[i] = (real[i] + j sense imag[i] - offset) factors[i], for a whole row. The parts
 * are read up to a vector past `count`.
 */
void join_parts(const float* real,
                const float* imag,
                float sense,
                sample offset,
                const sample* factors,
                size_t count,
                sample* out);

//! Shortens each sample that is longer than `limit`. One that is not finite becomes 0.
void clip_samples(sample* samples, size_t count, float limit);

} // namespace gr::noma
