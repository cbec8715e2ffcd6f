// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/code.h>

#include <cstdint>

namespace gr::noma::ldpc {

//! Encodes and rate-matches. One thread at a time may use an encoder.
class NOMA_API encoder final : public codes::encoder_engine
{
public:
    explicit encoder(code::sptr code);

    void encode(const uint8_t* messages, uint8_t* words, size_t frames) override;

private:
    code::sptr d_code;
    std::vector<uint8_t> d_work;
    std::vector<uint8_t> d_gap;
};

} // namespace gr::noma::ldpc
