// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/coding.h>
#include <gnuradio/noma/ldpc/decoder.h>
#include <gnuradio/noma/ldpc/encoder.h>

namespace gr::noma::blocks {

using ldpc_encoder = encoder;
using ldpc_decoder = decoder;

} // namespace gr::noma::blocks
