// SPDX-License-Identifier: GPL-3.0-or-later
// Two things that a block must know, and that GNU Radio tells only its registry of
// blocks.
#pragma once

#include <gnuradio/block.h>

namespace gr::noma::blocks {

//! How many connections bring messages to a block from others that have not yet ended.
size_t running_senders_to(gr::block& receiver);

//! The block of this name whose constructor is running, or null.
gr::block* block_being_built(const std::string& name);

} // namespace gr::noma::blocks
