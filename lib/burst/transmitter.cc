// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/layout.h"
#include "burst/modulator.h"
#include "burst/ofdm_writer.h"

namespace gr::noma {

struct burst_transmitter::work {
    burst_format format;
    std::unique_ptr<burst::writer> writer;
};

burst_transmitter::burst_transmitter(const burst_format& format, double peak)
    : d_work(std::make_unique<work>())
{
    d_work->format = format;
    d_work->writer = format.ofdm_frame ? burst::make_ofdm_writer(format)
                                       : burst::make_modulator(format, peak);
}

burst_transmitter::~burst_transmitter() = default;

size_t burst_transmitter::length() const { return d_work->writer->length(); }

double burst_transmitter::gain() const { return d_work->writer->gain(); }

void burst_transmitter::modulate(uint32_t sequence,
                                 const sample* const* payload,
                                 sample* const* samples)
{
    const burst_format& format = d_work->format;
    const burst_header header{ burst::version_of(format),
                               format.system,
                               static_cast<uint8_t>(format.tx_antennas),
                               format.slot,
                               sequence,
                               static_cast<uint32_t>(format.payload_symbols),
                               format.fingerprint };
    d_work->writer->write(header, payload, samples);
}

} // namespace gr::noma
