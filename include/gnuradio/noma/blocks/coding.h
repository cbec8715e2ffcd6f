// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/frame_block.h>
#include <gnuradio/noma/codes/decoder.h>

namespace gr::noma::blocks {

//! k bits in, n bits out, one to a byte.
class NOMA_API encoder : public frame_block
{
public:
    explicit encoder(const codes::code::sptr& code);

    wiring inspect() override;

private:
    void process(size_t frames,
                 const gr_vector_const_void_star& inputs,
                 const gr_vector_void_star& outputs) override;

    codes::code::sptr d_code;
    std::unique_ptr<codes::encoder_engine> d_encoder;
};

//! n LLRs in, k bits out. With `tags`, a frame starts with decode_ok and
//! decode_iterations.
class NOMA_API decoder : public frame_block
{
public:
    explicit decoder(const codes::code::sptr& code,
                     const codes::decoder_options& options = {},
                     bool tags = true);

    batch best_batch() const override;
    wiring inspect() override;

private:
    void process(size_t frames,
                 const gr_vector_const_void_star& inputs,
                 const gr_vector_void_star& outputs) override;

    codes::code::sptr d_code;
    codes::decoder d_decoder;
    bool d_adds_tags;
    std::vector<uint8_t> d_ok;
    std::vector<int32_t> d_iterations;
};

} // namespace gr::noma::blocks
