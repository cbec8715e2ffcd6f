// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/buffer.h"

namespace gr::noma {

/*!
 * Turns CN(0, 1) draws into Nakagami ones. The phase stays. The power, which is
 * exponential, moves to the same quantile of the gamma law. So one normal draw makes one
 * gain, where rejection would need a number of them that rounding could change.
 */
class nakagami_shape
{
public:
    explicit nakagami_shape(double m);

    //! In place, on `count` draws rounded up to a vector.
    void apply(float* real, float* imag, size_t count) const;

private:
    //! The logarithm of a draw's factor, at even steps in that of its power.
    buffer<float> d_table;
};

} // namespace gr::noma
