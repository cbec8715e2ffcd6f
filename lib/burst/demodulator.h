// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/estimators.h"
#include "burst/header.h"
#include "burst/reader.h"
#include "burst/sampler.h"

namespace gr::noma::burst {

//! The reader of single-carrier bursts.
class demodulator final : public reader
{
public:
    demodulator(const layout& shape, size_t rx);

    size_t lead() const override { return d_sampler.lead(); }
    size_t head_length() const override
    {
        return (head_symbols + pulse_reach) * d_shape.sps;
    }
    size_t length() const override
    {
        return (d_shape.symbols + pulse_reach + d_shape.guard / 2) * d_shape.sps;
    }

    std::optional<burst_header>
    read_header(const planes& samples, const preamble_search::candidate& found) override;
    size_t read_payload(const planes& samples, size_t at, received_burst& burst) override;
    bool is_inverted() const override { return d_is_inverted; }

private:
    bool match_head();
    bool has_marker() const;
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
    planes d_turned; // one antenna's head
    std::vector<double> d_times;
    std::vector<sample> d_beams; // [time][rx]
    std::vector<sample> d_gains; // [time][rx][tx]
    std::vector<sample> d_scratch;
    std::vector<float> d_scales; // that give each antenna unit noise
};

} // namespace gr::noma::burst
