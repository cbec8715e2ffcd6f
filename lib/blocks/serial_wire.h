// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include "support/buffer.h"

#include <algorithm>
#include <cstring>

namespace gr::noma::blocks {

/*!
 * One output's items, in a serial_scheduler.
 *
 * GNU Radio's buffer counts them and carries their tags, but its ring is never touched.
 * The items are in a short row that is filled from its start, so it stays in the cache.
 */
class serial_wire
{
public:
    //! It holds `usual` items, and can grow to `most`.
    serial_wire(const block_sptr& writer, size_t item_size, size_t usual, size_t most)
        : d_counter(make_buffer(static_cast<int>(most + 1), 1, 1, 1, writer, writer)),
          d_item_size(item_size),
          d_most(most)
    {
        resize(usual);
    }

    const buffer_sptr& counter() const { return d_counter; }
    size_t capacity() const { return d_capacity; }
    //! The items that its slowest reader has yet to take.
    size_t waiting() const
    {
        return d_counter->bufsize() - 1 - d_counter->space_available();
    }
    size_t room() const { return d_capacity - waiting(); }

    const void* next_for(buffer_reader& reader) const
    {
        return place_of(reader.nitems_read());
    }

    //! Moves what waits to the row's start, and returns the place after it.
    void* make_room()
    {
        const size_t kept = waiting();
        const uint64_t first = d_counter->nitems_written() - kept;
        if (first != d_first)
            std::memmove(d_items.get(), place_of(first), kept * d_item_size);
        d_first = first;
        return place_of(first + kept);
    }

    //! Returns false if it is at its limit.
    bool grow()
    {
        if (d_capacity == d_most)
            return false;
        resize(std::min(2 * d_capacity, d_most));
        return true;
    }

private:
    static constexpr std::align_val_t alignment{ max_vector_bytes };
    struct release {
        void operator()(char* items) const { ::operator delete(items, alignment); }
    };

    char* place_of(uint64_t item) const
    {
        return d_items.get() + (item - d_first) * d_item_size;
    }

    // The row is not zeroed, so a slow stream of large items uses only its first pages.
    void resize(size_t capacity)
    {
        std::unique_ptr<char, release> items(
            static_cast<char*>(::operator new(capacity* d_item_size, alignment)));
        std::copy_n(d_items.get(),
                    (d_counter->nitems_written() - d_first) * d_item_size,
                    items.get());
        d_items = std::move(items);
        d_capacity = capacity;
    }

    buffer_sptr d_counter;
    size_t d_item_size;
    size_t d_most;
    size_t d_capacity = 0;
    uint64_t d_first = 0; // the item at the row's start
    std::unique_ptr<char, release> d_items;
};

} // namespace gr::noma::blocks
