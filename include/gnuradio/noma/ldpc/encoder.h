// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/code.h>

#include <cstdint>

namespace gr::noma::ldpc {

//! Encodes and rate-matches. One thread at a time may use an encoder.
class NOMA_API encoder
{
public:
    explicit encoder(code::sptr code);

    /*!
     * \param messages frames x k bits, one to a byte; only a byte's lowest bit counts
     * \param words    frames x n bits
     */
    void encode(const uint8_t* messages, uint8_t* words, size_t frames);

private:
    code::sptr d_code;
    std::vector<uint8_t> d_work;
    std::vector<uint8_t> d_gap;
};

} // namespace gr::noma::ldpc
