// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/decoder.h>
#include <gnuradio/noma/ldpc/encoder.h>

#include "burst/layout.h"

namespace gr::noma::burst {

//! The header: 16 bytes and their CRC-32, in an LDPC code of rate 1/6, on QPSK.
class header_codec
{
public:
    header_codec();

    //! Writes the whole head, known symbols included, at unit power.
    void modulate(const burst_header& header, sample* head);
    //! \param matched the head's samples, each times conj(gain) / N0
    std::optional<burst_header> demodulate(const sample* matched);

private:
    static constexpr size_t bytes = 20;
    static constexpr size_t code_bits = 2 * (header_symbols - header_symbols / 4);

    ldpc::code::sptr d_code;
    ldpc::encoder d_encoder;
    ldpc::decoder d_decoder;
};

} // namespace gr::noma::burst
