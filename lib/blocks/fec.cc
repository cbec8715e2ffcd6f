// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/fec.h>

#include "blocks/registry.h"
#include "support/require.h"

#include <algorithm>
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

bool is_whole(unsigned bits, const codes::code& code)
{
    return bits != 0 && bits % code.k() == 0;
}

int frames_in(unsigned bits, const codes::code& code)
{
    return is_whole(bits, code) ? static_cast<int>(bits / code.k()) : 1;
}

// gr-fec also sets the size to its MTU, so a wrong one is refused only when it is used.
void require_whole(unsigned bits, const codes::code& code)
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

// What GNU Radio's usual buffer holds.
constexpr int usual_llrs = 16383;

// For values of +-A in noise of variance s, the factor 2 A / s that makes them LLRs. The
// second moment is A^2 + s, and the fourth is 3 (A^2 + s)^2 - 2 A^4.
float llr_scale(const float* values, size_t count)
{
    double second = 0;
    double fourth = 0;
    double finite = 0;
    for (size_t i = 0; i < count; ++i) {
        if (!std::isfinite(values[i]) || values[i] == 0) // zeros are erasures
            continue;
        const double square = static_cast<double>(values[i]) * values[i];
        second += square;
        fourth += square * square;
        ++finite;
    }
    if (finite == 0)
        return 1;
    second /= finite;
    fourth /= finite;
    // The moments of a frame say little outside these signal-to-noise ratios.
    const double signal =
        std::clamp(std::sqrt(std::max(0.0, 1.5 * second * second - 0.5 * fourth)),
                   0.2 * second,
                   0.95 * second);
    return static_cast<float>(2 * std::sqrt(signal) / (second - signal));
}

} // namespace

fec_encoder::fec_encoder(const codes::code::sptr& code)
    : generic_encoder("noma_encoder"),
      d_code(code),
      d_encoder(present("code", code)->make_encoder()),
      d_packet_bits(code->k())
{
}

int fec_encoder::frames() const { return frames_in(d_packet_bits, *d_code); }
double fec_encoder::rate() { return ratio_at_least(d_code->n(), d_code->k()); }

// gr-fec's tagged blocks first call this from their constructors, with their MTU. They
// ask for no larger buffers than usual, so a long word would never fit.
bool fec_encoder::set_frame_size(unsigned int bits)
{
    if (!std::exchange(d_has_size, true))
        if (gr::block* owner = block_being_built("fec_tagged_encoder"))
            owner->set_min_output_buffer(0, 2L * (bits / d_code->k()) * d_code->n());
    d_packet_bits = bits;
    return is_whole(bits, *d_code);
}

void fec_encoder::generic_work(fec_input input, void* output)
{
    require_whole(d_packet_bits, *d_code);
    d_encoder->encode(
        static_cast<const uint8_t*>(input), static_cast<uint8_t*>(output), frames());
}

fec_decoder::fec_decoder(const codes::code::sptr& code,
                         const codes::decoder_options& options,
                         bool find_scale)
    : generic_decoder("noma_decoder"),
      d_code(code),
      d_decoder(code, options),
      d_packet_bits(code->k()),
      d_finds_scale(find_scale)
{
}

int fec_decoder::frames() const { return frames_in(d_packet_bits, *d_code); }
double fec_decoder::rate() { return ratio_at_least(d_code->k(), d_code->n()); }

// As the encoder's. The input's buffer is made for twice the output's multiple.
bool fec_decoder::set_frame_size(unsigned int bits)
{
    if (!std::exchange(d_has_size, true) && 2 * d_code->n() > usual_llrs)
        if (gr::block* owner = block_being_built("fec_tagged_decoder"))
            owner->set_output_multiple(d_code->k());
    d_packet_bits = bits;
    return is_whole(bits, *d_code);
}

const float* fec_decoder::scaled(const float* values)
{
    const size_t n = d_code->n();
    d_llrs.assign(values, values + frames() * n);
    for (size_t first = 0; first < d_llrs.size(); first += n) {
        const float scale = llr_scale(values + first, n);
        for (size_t i = first; i < first + n; ++i)
            d_llrs[i] *= scale;
    }
    return d_llrs.data();
}

// True LLRs need a factor of about 1. Only the first frames that fail are looked at.
void fec_decoder::question_scale(const float* llrs)
{
    constexpr float suspicious = 3;
    --d_questions_left;
    const float scale = llr_scale(llrs, d_code->n());
    if (scale < suspicious)
        return;
    d_questions_left = 0;
    d_logger->warn(
        "frames fail, and the input is about {:.0f} times too small to be LLRs. For BPSK "
        "samples, as in the BER Curve Generator, set find_scale",
        scale);
}

void fec_decoder::generic_work(fec_input input, void* output)
{
    require_whole(d_packet_bits, *d_code);
    d_iterations.resize(frames());
    d_ok.resize(frames());
    const auto* values = static_cast<const float*>(input);
    d_decoder.decode(d_finds_scale ? scaled(values) : values,
                     frames(),
                     { static_cast<uint8_t*>(output), d_ok.data(), d_iterations.data() });
    if (d_ok[0] == 0 && !d_finds_scale && d_questions_left > 0)
        question_scale(values);
    d_mean_iterations = std::accumulate(d_iterations.begin(), d_iterations.end(), 0.0F) /
                        static_cast<float>(frames());
}

} // namespace gr::noma::blocks
