// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/estimators.h"
#include "burst/header.h"
#include "burst/sampler.h"
#include "burst/search.h"

namespace gr::noma::burst {

//! Turns one burst's samples into symbols and channel state. It sees the whole burst at
//! once.
class demodulator
{
public:
    demodulator(const layout& shape, size_t rx);

    //! The samples that are read before a burst's first symbol, and from it on.
    size_t lead() const { return d_sampler.lead(); }
    size_t head_length() const { return (head_symbols + pulse_reach) * d_shape.sps; }
    size_t length() const
    {
        return (d_shape.symbols + pulse_reach + d_shape.guard / 2) * d_shape.sps;
    }

    std::optional<burst_header> read_header(const planes& samples,
                                            const preamble_search::candidate& found);
    //! For the header that was read last, whose first symbol is now at sample `at`.
    void read_payload(const planes& samples, size_t at, received_burst& burst);
    //! Whether that burst's spectrum is inverted. Its symbols are given out upright.
    bool is_inverted() const { return d_is_inverted; }

private:
    bool match_head();
    std::optional<burst_header> decode_either_way();
    void track_clock();
    void measure_noise();
    void estimate_channel(received_burst& burst);

    layout d_shape;
    size_t d_rx;
    size_t d_hold;
    sampler d_sampler;
    header_codec d_codec;
    equaliser d_equaliser;
    timing_detector d_preamble_timing;
    timing_detector d_sync_timing;
    std::vector<sample> d_pilots; // [antenna][symbol], for the orthogonal ones

    double d_cycles = 0; // a sample
    bool d_is_inverted = false;
    symbol_clock d_clock;
    double d_snr = 0; // of the head, over all antennas
    std::array<sample, head_symbols> d_head;
    planes d_symbols;
    std::vector<double> d_times;
    std::vector<sample> d_beams; // [time][rx]
    std::vector<sample> d_gains; // [time][rx][tx]
    std::vector<sample> d_scratch;
    std::vector<float> d_scales; // that give each antenna unit noise
};

} // namespace gr::noma::burst
