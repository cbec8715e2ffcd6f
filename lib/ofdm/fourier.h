// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/constellation.h>

namespace gr::noma::ofdm {

/*!
 * A discrete Fourier transform, not scaled, from one row of a complex_rows to another.
 *
 * lib/blocks/fourier.cc defines it, as FFTW's planner is shared with GNU Radio.
 */
class fourier
{
public:
    fourier(size_t points, bool is_inverse);
    ~fourier();
    fourier(const fourier&) = delete;
    fourier& operator=(const fourier&) = delete;

    void transform(const sample* in, sample* out) const;

private:
    struct plan;
    std::unique_ptr<plan> d_plan;
};

} // namespace gr::noma::ofdm
