// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/constellation.h>

#include "support/buffer.h"

namespace gr::noma {

//! One receive antenna's share of a flat channel's work. Rows are in pairs.
struct antenna_job {
    size_t count;
    size_t tx;
    const sample* only_input; //!< if there is one transmit antenna
    rows_view inputs;         //!< otherwise
    const sample* held;       //!< a gain from each, or null
    rows_view gains;          //!< otherwise
    rows_view noise;
    sample* output;
};

} // namespace gr::noma
