// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/detector.h>

#include "support/buffer.h"

namespace gr::noma {

/*!
 * Reduces the receive antennas to the "features" on which -|y - H x|^2 / N0 depends.
 *
 * For transmit antenna a, with column h, rows 3a and 3a + 1 hold u = 2 h'y / N0 and row
 * 3a + 2 holds w = h'h / N0. A point x on that antenna alone then has the log-likelihood
 * Re(conj(x) u) - |x|^2 w. Where points use several antennas at once, two more rows
 * follow for each pair a < b: 2 h_a'h_b / N0. A symbol with anything not finite becomes
 * all zeros.
 */
class matched_filter
{
public:
    struct shape {
        size_t tx;
        size_t rx;
        bool has_pairs;
        bool is_sum; //!< antennas are added with no weights first
        float scale; //!< 1 / N0
    };

    matched_filter(size_t tx_antennas, bool has_pairs, const detector_options& options);

    static size_t rows(size_t tx, bool has_pairs)
    {
        return 3 * tx + (has_pairs ? tx * (tx - 1) : 0);
    }
    void set_noise_power(double noise_power);
    void restart();
    //! Arguments as detector::push(). Features go to `at` onwards.
    void process(const sample* const* inputs,
                 const sample* states,
                 size_t count,
                 planes& features,
                 size_t at);

private:
    shape d_shape;
    uint64_t d_hold;
    uint64_t d_position = 0;
    std::vector<sample> d_held;
    buffer<float> d_scratch;
};

} // namespace gr::noma
