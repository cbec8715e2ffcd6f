// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/code.h>

#include "ldpc/runs.h"
#include "support/buffer.h"

namespace gr::noma::ldpc {

/*!
 * How to find a codeword, for any H.
 *
 * Most parity columns follow from back-substitution. The few rows that this leaves over
 * (the gap) decide the remaining parity bits: substitute with those bits at zero, take
 * the gap rows' syndrome, multiply it by a small dense inverse, and substitute again.
 *
 * The working buffer holds one bit per byte. Each block column is stored twice in a row,
 * so that a rotated column is a plain offset.
 */
struct encoding_plan {
    //! buffer[target + i] = XOR of buffer[term + i] over the terms, for i < Z.
    struct sum {
        uint32_t target;
        uint32_t first_term;
        uint32_t term_count;
        bool is_read; //!< a later sum reads it, so it needs its second copy
    };

    int rank = 0;
    std::vector<int> message_positions;

    size_t buffer_bytes = 0;
    placement message;
    placement sent;
    std::vector<uint32_t> terms;
    std::vector<uint32_t> free_columns; //!< offsets of the columns that no sum writes
    std::vector<sum> first_pass;        //!< ends with the gap rows' syndrome
    std::vector<sum> second_pass;

    uint32_t syndrome_offset = 0;
    uint32_t syndrome_bits = 0;
    placement gap;                     //!< the parity bits that the inverse gives
    std::vector<uint32_t> gap_columns; //!< offsets of the columns that hold them
    //! For each four syndrome bits, the 16 packed vectors of gap bits that they add.
    buffer<uint8_t> inverse;
    size_t inverse_row_bytes = 0;
};

encoding_plan plan_encoding(const code& code);

} // namespace gr::noma::ldpc
