// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/random.h>

#include "support/buffer.h"

namespace gr::noma {

/*!
 * A complex Gaussian process of unit power, whose autocorrelation is J0(2 pi t) for t in
 * Doppler periods.
 *
 * White noise, four samples per period, is filtered to Jakes' spectrum and then joined by
 * a quintic B-spline. Unlike a sum of sinusoids it is Gaussian, and every single seed has
 * the right time averages. A finite filter tapers J0 by exp(-t^2 / (2 x 48^2)): the error
 * is under 0.003 for ten periods, and under 0.03 at any lag.
 */
class jakes_process
{
public:
    //! With a `side` of 1 or -1, it has only the frequencies of that sign.
    explicit jakes_process(random_stream stream, int side = 0);

    //! Room that evaluate() needs; processes on one thread can share it.
    static planes make_scratch();

    //! Its values at `start`, `start + step`, ... periods. Writes up to a vector more.
    void evaluate(double start,
                  double step,
                  size_t count,
                  planes& scratch,
                  float* real,
                  float* imag);

private:
    random_stream d_stream;
    int d_side;
    int64_t d_page = -1;
    planes d_polynomials; // six coefficients for each part, by segment of the page
};

} // namespace gr::noma
