// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/fourier.h"

#include "support/rows.h"

#include <fftw3.h>
#include <gnuradio/fft/fft.h>

namespace gr::noma::ofdm {
namespace {

fftwf_complex* for_fftw(const sample* row)
{
    return reinterpret_cast<fftwf_complex*>(const_cast<sample*>(row));
}

} // namespace

struct fourier::plan {
    fftwf_plan handle;
};

// gr-fft's own class times several plans and keeps the fastest in the home folder. Its
// rounding, and so a seed's counts, could then differ from one run to the next.
fourier::fourier(size_t points, bool is_inverse) : d_plan(std::make_unique<plan>())
{
    const complex_rows rows(2, points);
    const std::lock_guard lock(fft::planner::mutex());
    d_plan->handle = fftwf_plan_dft_1d(static_cast<int>(points),
                                       for_fftw(rows[0]),
                                       for_fftw(rows[1]),
                                       is_inverse ? FFTW_BACKWARD : FFTW_FORWARD,
                                       FFTW_ESTIMATE | FFTW_PRESERVE_INPUT);
}

fourier::~fourier()
{
    const std::lock_guard lock(fft::planner::mutex());
    fftwf_destroy_plan(d_plan->handle);
}

void fourier::transform(const sample* in, sample* out) const
{
    fftwf_execute_dft(d_plan->handle, for_fftw(in), for_fftw(out));
}

} // namespace gr::noma::ofdm
