// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/demodulator.h"
#include "burst/ofdm_drift.h"
#include "burst/ofdm_head.h"
#include "burst/ofdm_opening.h"
#include "ofdm/cell_reader.h"

namespace gr::noma::burst {

//! The reader of OFDM bursts. Once it has aligned their frames, it reads them as a link
//! does.
class ofdm_reader final : public reader
{
public:
    ofdm_reader(const burst_format& format, size_t rx);

    size_t lead() const override
    {
        return std::max(d_single_carrier.lead(), d_shape.doubt());
    }
    size_t head_length() const override;
    size_t length() const override
    {
        return d_shape.samples() + d_shape.doubt() + d_shape.samples() / 8192 + 1;
    }

    std::optional<burst_header>
    read_header(const planes& samples, const preamble_search::candidate& found) override;
    size_t read_payload(const planes& samples, size_t at, received_burst& burst) override;
    bool is_inverted() const override { return d_alignment.is_inverted; }

private:
    void measure_offsets(const planes& samples, size_t at, size_t count);
    std::optional<burst_header> decode_either_way(const planes& samples,
                                                  size_t at,
                                                  const opening_reader::outcome& opening);
    ofdm::cell_reader& frame_reader(bool has_margin);

    ofdm_layout d_shape;
    size_t d_rx;
    ofdm::estimator_choice d_choice;
    demodulator d_single_carrier; // only to say whose a burst is
    opening_reader d_opening;
    ofdm_window d_window;
    head_reader d_head;
    drift_finder d_drift;
    std::array<std::unique_ptr<ofdm::cell_reader>, 2>
        d_readers; // without the margin, and with
    ofdm_alignment d_alignment;
    bool d_is_spread = false;
};

} // namespace gr::noma::burst
