// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/header.h"
#include "burst/ofdm_window.h"
#include "ofdm/delay_basis.h"

namespace gr::noma::burst {

//! Reads an OFDM burst's training and header, and learns from them what the frames need.
class head_reader
{
public:
    //! The samples by which paths may lie outside the prefix, for a receiver that allows
    //! any.
    static constexpr double margin = 3;

    head_reader(const ofdm_layout& shape, size_t rx);

    std::optional<burst_header> decode(ofdm_window& window);
    /*!
     * After that header, refines the carrier and the window's place. Returns whether the
     * paths are so spread that the estimator must allow the margin.
     */
    bool refine(const burst_header& header, ofdm_alignment& alignment);
    /*!
     * With the window so placed, sets the scales that give each antenna unit noise.
     * Returns the beam's power then, as a mean over the antennas.
     */
    double level(ofdm_window& window, ofdm_alignment& alignment);
    //! Whether the burst's last symbol is where it should be, and so no samples were
    //! lost.
    bool has_tail(ofdm_window& window);

private:
    sample* cells(size_t symbol, size_t antenna)
    {
        return d_cells[symbol * d_rx + antenna];
    }
    void estimate_gains();
    //! What each symbol turns by, from the cells that `d_unsent` knows.
    double turns_a_symbol();
    double noise_of(size_t antenna, size_t symbols);
    void transform(ofdm_window& window);
    //! Divides each cell, from this symbol on, by what was sent in it.
    void remove_sent(size_t first);
    bool place_window(const std::vector<float>& profile,
                      float noise,
                      ofdm_alignment& alignment) const;

    ofdm_layout d_shape;
    size_t d_rx;
    size_t d_symbols;
    header_codec d_codec;
    ofdm::delay_basis d_basis;
    std::array<sample, head_symbols> d_head;
    complex_rows d_cells;  // a row for each symbol and antenna
    complex_rows d_unsent; // for each symbol, the conjugate of each cell that is known
    complex_rows d_known;  // the same, before the header is
    complex_rows d_gains;  // for each antenna, over its noise
    complex_rows d_tail;
    complex_rows d_delays; // a row of delays for each carrier, tapered
    complex_rows d_modes;
    complex_rows d_row;
    complex_rows d_profile;
    std::vector<sample> d_weights;
};

} // namespace gr::noma::burst
