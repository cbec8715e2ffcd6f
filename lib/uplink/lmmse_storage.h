// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/uplink.h>

#include "uplink/tile_store.h"

namespace gr::noma {

struct lmmse_detector::storage {
    //! A stream is a real user: BPSK, or one axis of QAM.
    size_t streams() const { return users * axes; }
    size_t bits() const { return streams() * axis_bits; }

    size_t users;
    size_t axes;
    size_t axis_bits;
    size_t rows;
    uint64_t hold;
    std::vector<sample> held;
    tile_store tiles; //!< each stream's column of H and then y, as [column][row][symbol]
    buffer<float> scratch;
    //! For one tile, as [bit][symbol]: the means and then the LLRs; and the variances.
    buffer<float> values;
    buffer<float> variances;
    uint64_t position = 0;
    float variance = 0.5; //!< of one real part of the noise
};

} // namespace gr::noma
