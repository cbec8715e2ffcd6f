// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/constellation.h>
#include <gnuradio/types.h>

#include <algorithm>

namespace gr::noma::blocks {

//! One frame of some ports, which is filled or emptied over as many calls as it takes.
class frame_rows
{
public:
    //! \param width the values in an item
    frame_rows(size_t first_port, size_t ports, size_t items, size_t width = 1)
        : d_first_port(first_port),
          d_items(items),
          d_width(width),
          d_values(ports * items * width)
    {
        for (size_t port = 0; port < ports; ++port)
            d_rows.push_back(d_values.data() + port * items * width);
    }

    sample* const* rows() { return d_rows.data(); }
    //! The items that it holds.
    size_t count() const { return d_end - d_start; }
    size_t room() const { return d_items - d_end; }
    //! Says that the rows now start with this many items.
    void hold(size_t count)
    {
        d_start = 0;
        d_end = count;
    }

    //! Each of these moves up to `most` items, from item `first` of the ports, and
    //! returns how many.
    size_t fill(const gr_vector_const_void_star& inputs, size_t first, size_t most)
    {
        const size_t moved = std::min(most, room());
        for (size_t i = 0; i < d_rows.size(); ++i)
            std::copy_n(static_cast<const sample*>(inputs[d_first_port + i]) +
                            first * d_width,
                        moved * d_width,
                        d_rows[i] + d_end * d_width);
        d_end += moved;
        return moved;
    }
    size_t drain(const gr_vector_void_star& outputs, size_t first, size_t most)
    {
        const size_t moved = std::min(most, count());
        for (size_t i = 0; i < d_rows.size(); ++i)
            std::copy_n(d_rows[i] + d_start * d_width,
                        moved * d_width,
                        static_cast<sample*>(outputs[d_first_port + i]) +
                            first * d_width);
        d_start += moved;
        return moved;
    }

private:
    size_t d_first_port;
    size_t d_items;
    size_t d_width;
    std::vector<sample> d_values;
    std::vector<sample*> d_rows;
    size_t d_start = 0;
    size_t d_end = 0;
};

} // namespace gr::noma::blocks
