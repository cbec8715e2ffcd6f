// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/channel.h>

#include "channel/jakes.h"
#include "channel/nakagami.h"

#include <optional>

namespace gr::noma {

inline float amplitude_of(double gain_db)
{
    return static_cast<float>(std::pow(10.0, gain_db / 20));
}

//! The sequence of channel matrices ("draws"), made a page at a time.
class fading
{
public:
    static constexpr size_t page = 256;

    //! \param side as a jakes_process's
    explicit fading(const channel_options& options, int side = 0);

    //! Changes the law from draw `next` on, with no jump in time.
    void set_law(double k_factor, double doppler, uint64_t next);

    //! As channel::keep_steady().
    void keep_steady() { d_keeps_steady = true; }
    bool would_scramble() const;

    /*!
     * Makes the page that holds `draw` current, and returns the draw's place in it. Link
     * l = rx x tx_antennas + tx has its real parts in row 2 l, its imaginary in 2 l + 1.
     */
    size_t seek(uint64_t draw);
    const planes& draws() const { return d_draws; }
    //! The draws in a page.
    size_t size() const { return d_size; }

private:
    void choose_law();
    void copy_given();
    void draw_scatter();
    void draw_phases();
    void shape_scatter();
    void correlate();
    void add_line_of_sight();
    void keep_ranked_column();
    void apply_gains();

    channel_options d_options;
    int d_side;
    size_t d_columns; // transmit antennas, or ranked users
    size_t d_size;
    std::vector<sample> d_rx_root;
    std::vector<sample> d_tx_root;
    std::vector<jakes_process> d_processes;
    std::optional<nakagami_shape> d_nakagami;
    bool d_is_double = false;
    bool d_keeps_steady = false;

    uint64_t d_first = 0; // the page's first draw
    bool d_is_made = false;
    uint64_t d_anchor_draw = 0; // when the Doppler last changed
    double d_anchor_periods = 0;
    planes d_draws;
    planes d_spare;
    planes d_rotation;
    planes d_scratch;
};

} // namespace gr::noma
