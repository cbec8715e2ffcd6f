// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/constellation.h>

#include "support/buffer.h"

namespace gr::noma {

//! Z Q' and the diagonal of Q Q', for samples Z and symbols Q.
struct channel_sums {
    channel_sums(size_t rx, size_t tx) : matches(rx * tx), energies(tx) {}

    std::vector<sample> matches;
    std::vector<float> energies;
};

//! What the samples say of the symbols, for a given channel.
class symbol_posterior
{
public:
    symbol_posterior(const constellation& points, size_t rx);

    struct heard {
        const sample* const* inputs;
        size_t length; //!< of each input
        size_t first;  //!< of the symbols to add
        size_t count;
        const sample* state;
        float noise_power;
    };

    //! Adds symbols to `sums`: their nearest points if `is_hard`, and their posterior
    //! means and energies otherwise.
    void add(const heard& symbols, bool is_hard, channel_sums& sums);

    struct table {
        size_t tx;
        size_t rx;
        //! Any antenna sends the sum of one point from each: its axes, or all points and
        //! 0.
        std::vector<sample> parts[2];
        float step = 0; //!< the even_step() of square QAM
    };

private:
    table d_table;
    buffer<float> d_scratch;
};

} // namespace gr::noma
