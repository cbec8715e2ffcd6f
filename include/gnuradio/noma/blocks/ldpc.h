// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/frame_block.h>
#include <gnuradio/noma/ldpc/decoder.h>
#include <gnuradio/noma/ldpc/encoder.h>

namespace gr::noma::blocks {

//! k bits in, n bits out, one to a byte.
class NOMA_API ldpc_encoder : public frame_block
{
public:
    explicit ldpc_encoder(const ldpc::code::sptr& code);

    wiring inspect() override;

private:
    void process(size_t frames,
                 const gr_vector_const_void_star& inputs,
                 const gr_vector_void_star& outputs) override;

    ldpc::code::sptr d_code;
    ldpc::encoder d_encoder;
};

//! n LLRs in, k bits out. With `tags`, a frame starts with decode_ok and
//! decode_iterations.
class NOMA_API ldpc_decoder : public frame_block
{
public:
    explicit ldpc_decoder(const ldpc::code::sptr& code,
                          const ldpc::decoder_options& options = {},
                          bool tags = true);

    wiring inspect() override;

private:
    void process(size_t frames,
                 const gr_vector_const_void_star& inputs,
                 const gr_vector_void_star& outputs) override;

    ldpc::code::sptr d_code;
    ldpc::decoder d_decoder;
    bool d_adds_tags;
    std::vector<uint8_t> d_ok;
    std::vector<int32_t> d_iterations;
};

} // namespace gr::noma::blocks
