// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/codes/decoder.h>
#include <gnuradio/noma/ldpc/code.h>

namespace gr::noma::ldpc {

/*!
 * An LDPC code's decoder is layered, with rate recovery. "min-sum" works in 8 bits, and
 * gives the same result on every instruction set; "sum-product" works in floats.
 */
using codes::decoder;
using codes::decoder_options;
using codes::decoder_output;

} // namespace gr::noma::ldpc
