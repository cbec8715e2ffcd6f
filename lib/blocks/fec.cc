// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/fec.h>

#include "support/require.h"

#include <cmath>
#include <numeric>

namespace gr::noma::blocks {
namespace {

// gr-fec truncates a size times the rate, so the rate must not fall below the true ratio.
double ratio_at_least(int above, int below)
{
    const double ratio = static_cast<double>(above) / below;
    return std::fma(ratio, below, -above) < 0 ? std::nextafter(ratio, HUGE_VAL) : ratio;
}

bool is_whole(unsigned bits, const ldpc::code& code)
{
    return bits != 0 && bits % code.k() == 0;
}

int frames_in(unsigned bits, const ldpc::code& code)
{
    return is_whole(bits, code) ? static_cast<int>(bits / code.k()) : 1;
}

// gr-fec also sets the size to its MTU, so a wrong one is refused only when it is used.
void require_whole(unsigned bits, const ldpc::code& code)
{
    require(is_whole(bits, code),
            "a packet must hold whole frames of k = ",
            code.k(),
            " bits or n = ",
            code.n(),
            " LLRs, not ",
            bits,
            " message bits");
}

} // namespace

fec_encoder::fec_encoder(const ldpc::code::sptr& code)
    : generic_encoder("noma_ldpc_encoder"),
      d_code(code),
      d_encoder(code),
      d_packet_bits(code->k())
{
}

int fec_encoder::frames() const { return frames_in(d_packet_bits, *d_code); }
double fec_encoder::rate() { return ratio_at_least(d_code->n(), d_code->k()); }

bool fec_encoder::set_frame_size(unsigned int bits)
{
    d_packet_bits = bits;
    return is_whole(bits, *d_code);
}

void fec_encoder::generic_work(fec_input input, void* output)
{
    require_whole(d_packet_bits, *d_code);
    d_encoder.encode(
        static_cast<const uint8_t*>(input), static_cast<uint8_t*>(output), frames());
}

fec_decoder::fec_decoder(const ldpc::code::sptr& code,
                         const ldpc::decoder_options& options)
    : generic_decoder("noma_ldpc_decoder"),
      d_code(code),
      d_decoder(code, options),
      d_packet_bits(code->k())
{
}

int fec_decoder::frames() const { return frames_in(d_packet_bits, *d_code); }
double fec_decoder::rate() { return ratio_at_least(d_code->k(), d_code->n()); }

bool fec_decoder::set_frame_size(unsigned int bits)
{
    d_packet_bits = bits;
    return is_whole(bits, *d_code);
}

void fec_decoder::generic_work(fec_input input, void* output)
{
    require_whole(d_packet_bits, *d_code);
    d_iterations.resize(frames());
    d_decoder.decode(static_cast<const float*>(input),
                     frames(),
                     { static_cast<uint8_t*>(output), nullptr, d_iterations.data() });
    d_mean_iterations = std::accumulate(d_iterations.begin(), d_iterations.end(), 0.0F) /
                        static_cast<float>(frames());
}

} // namespace gr::noma::blocks
