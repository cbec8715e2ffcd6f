// SPDX-License-Identifier: GPL-3.0-or-later
// Objects for gr-fec's extended, tagged and async blocks. A packet may hold any whole
// number of frames.
#pragma once

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/noma/codes/decoder.h>
#include <gnuradio/noma/ldpc/decoder.h> // for programs that expect it from here

namespace gr::noma::blocks {

namespace detail {
template <class Coder, class Input>
Input input_of(void (Coder::*work)(Input, void*));
}

//! What generic_work() reads: `void*` before GNU Radio 3.10.11, then `const void*`.
using fec_input = decltype(detail::input_of(&gr::fec::generic_encoder::generic_work));

class NOMA_API fec_encoder : public gr::fec::generic_encoder
{
public:
    explicit fec_encoder(const codes::code::sptr& code);

    void generic_work(fec_input input, void* output) override;
    double rate() override;
    int get_input_size() override { return frames() * d_code->k(); }
    int get_output_size() override { return frames() * d_code->n(); }
    bool set_frame_size(unsigned int bits) override;

private:
    int frames() const;

    codes::code::sptr d_code;
    std::unique_ptr<codes::encoder_engine> d_encoder;
    unsigned d_packet_bits;
    bool d_has_size = false;
};

class NOMA_API fec_decoder : public gr::fec::generic_decoder
{
public:
    /*!
     * \param find_scale the input is BPSK in Gaussian noise at any level, as in gr-fec's
     * BER Curve Generator, and each frame is scaled to LLRs by its own moments
     */
    explicit fec_decoder(const codes::code::sptr& code,
                         const codes::decoder_options& options = {},
                         bool find_scale = false);

    void generic_work(fec_input input, void* output) override;
    double rate() override;
    int get_input_size() override { return frames() * d_code->n(); }
    int get_output_size() override { return frames() * d_code->k(); }
    bool set_frame_size(unsigned int bits) override;
    //! The mean over the last packet's frames.
    float get_iterations() override { return d_mean_iterations; }

private:
    int frames() const;
    const float* scaled(const float* values);
    void question_scale(const float* llrs);

    codes::code::sptr d_code;
    codes::decoder d_decoder;
    unsigned d_packet_bits;
    bool d_has_size = false;
    bool d_finds_scale;
    int d_questions_left = 8;
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_ok;
    std::vector<int32_t> d_iterations;
    float d_mean_iterations = 0;
};

} // namespace gr::noma::blocks
