// SPDX-License-Identifier: GPL-3.0-or-later
// Format 2: an OFDM burst.
//
//   preamble | marker | training, header | frame | ... | frame | tail
//
// The preamble is format 1's, and the marker is sent like it, so that either receiver can
// name the other's bursts. All but the frames go out on the beam.
#pragma once

#include "burst/layout.h"

namespace gr::noma::burst {

struct ofdm_layout {
    //! The grid's samples for a symbol of the preamble.
    static constexpr size_t sps = 2;
    //! The samples from the preamble's first symbol to the first OFDM symbol.
    static constexpr size_t opening =
        (preamble_symbols + marker_symbols + pulse_reach) * sps;
    static constexpr double max_carrier_offset =
        0.056; //!< cycles per sample: 5%, and a margin
    //! Of the sample clock: 50 ppm, and what a resampler may leave.
    static constexpr double max_drift = 8e-5;

    explicit ofdm_layout(const burst_format& format);

    //! Where each part starts, in OFDM symbols.
    size_t frame_start(size_t index) const
    {
        return head->symbols.size() + index * frame->symbols.size();
    }
    size_t tail_start() const { return frame_start(frames); }
    //! The samples from the preamble's first symbol to the end of the tail.
    size_t samples() const
    {
        return opening + (tail_start() + 1) * frame->grid.symbol_samples();
    }
    //! How far a path may be from where the search says that the burst is.
    size_t doubt() const { return frame->grid.prefix + 2 * chips * sps; }
    //! Silent samples at the end, which allow for that and for a slow clock.
    size_t guard() const { return 2 * doubt() + samples() / 4096 + 16; }

    ofdm::layout::sptr frame;
    ofdm::layout::sptr head;
    ofdm::layout::sptr tail; //!< one symbol of filler
    size_t payload;
    size_t frames;
};

} // namespace gr::noma::burst
