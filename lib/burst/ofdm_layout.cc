// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/ofdm_layout.h"

#include "support/require.h"

namespace gr::noma::burst {
namespace {

// Enough for the header to decode at an SNR of -2 dB.
constexpr size_t least_training_cells = 200;

ofdm::grid without_pilots(ofdm::grid own)
{
    own.pilots.clear();
    own.training.clear();
    own.training_carriers = own.carriers;
    return own;
}

} // namespace

ofdm_layout::ofdm_layout(const burst_format& format)
    : frame(format.ofdm_frame),
      payload(in_range("payload_symbols", format.payload_symbols, 1, 1 << 20)),
      frames(div_up(payload, frame->payload))
{
    require(static_cast<int>(frame->tx) == format.tx_antennas &&
                frame->power == format.power,
            "the OFDM frame must have the burst's antennas and power");
    const ofdm::grid plain = without_pilots(frame->grid);
    const size_t carriers = plain.carriers.size();
    const size_t training = std::max<size_t>(2, div_up(least_training_cells, carriers));
    head = std::make_shared<ofdm::layout>(plain, 1, header_symbols, 1, 1, training);
    tail = std::make_shared<ofdm::layout>(plain, 1, carriers, 1, 1, 0);
    const size_t oversampling =
        in_range("samples_per_symbol", format.samples_per_symbol, 1, 16);
    in_range("a burst's samples, over all antennas,",
             samples() * oversampling * frame->tx,
             1,
             1 << 26);
}

} // namespace gr::noma::burst
