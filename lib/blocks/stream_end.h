// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

namespace gr::noma::blocks {

//! The items that wait at an input now, which forecast() is not told.
inline int waiting_at(const gr::block& block, int port)
{
    const buffer_reader_sptr reader = block.detail()->input(port);
    const gr::thread::scoped_lock guard(*reader->mutex());
    return reader->items_available();
}

//! Whether an input's writer has finished, and left fewer than `needed` items.
inline bool has_ended(const gr::block& block, int port, int needed = 1)
{
    const buffer_reader_sptr reader = block.detail()->input(port);
    const gr::thread::scoped_lock guard(*reader->mutex());
    return reader->done() && reader->items_available() < needed;
}

} // namespace gr::noma::blocks
