// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/multipath.h>

#include "support/buffer.h"

namespace gr::noma {

//! Each antenna's samples at each path's delay, a piece of the stream at a time.
class delay_lines
{
public:
    static constexpr size_t piece = 512;

    //! The real parts of some samples. The imaginary ones are `stride` further.
    struct view {
        const float* real;
        size_t stride;
    };

    delay_lines(const std::vector<path>& paths, size_t tx);

    //! How many samples must follow one before it can be delayed.
    size_t lookahead() const { return d_lookahead; }
    //! Those that have been added, and not yet passed.
    size_t waiting() const { return d_waiting; }
    //! Adds samples, up to a piece and the lookahead. With no inputs they are zeros.
    void add(const sample* const* inputs, size_t first, size_t count);
    /*!
     * The next `count` samples, and up to a vector of earlier ones: a view for each
     * antenna and then each path. They are valid until the next call.
     */
    const std::vector<view>& delayed(size_t earlier, size_t count);
    void pass(size_t count);

private:
    struct line {
        long first;              //!< the first sample that it reads, from the present
        std::vector<float> taps; //!< none for a whole delay
    };

    std::vector<line> d_lines;
    size_t d_lookahead = 0;
    size_t d_history = 0;
    size_t d_waiting = 0;
    planes d_inputs;
    planes d_filtered;
    std::vector<view> d_views;
};

} // namespace gr::noma
