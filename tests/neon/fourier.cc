// SPDX-License-Identifier: GPL-3.0-or-later
// The transform by its definition, in place of FFTW's, which is not ours to check.
#include "ofdm/fourier.h"

namespace gr::noma::ofdm {

struct fourier::plan {
    std::vector<std::complex<double>> turns;
};

fourier::fourier(size_t points, bool is_inverse) : d_plan(std::make_unique<plan>())
{
    const double step = (is_inverse ? 2 : -2) * M_PI / static_cast<double>(points);
    for (size_t i = 0; i < points; ++i)
        d_plan->turns.push_back(std::polar(1.0, step * static_cast<double>(i)));
}

fourier::~fourier() = default;

void fourier::transform(const sample* in, sample* out) const
{
    const size_t points = d_plan->turns.size();
    for (size_t bin = 0; bin < points; ++bin) {
        std::complex<double> sum = 0;
        for (size_t i = 0; i < points; ++i)
            sum += std::complex<double>(in[i]) * d_plan->turns[bin * i % points];
        out[bin] = sample(sum);
    }
}

} // namespace gr::noma::ofdm
