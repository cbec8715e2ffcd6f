// SPDX-License-Identifier: GPL-3.0-or-later
// Format 1: where everything is in a burst, in symbols from its first.
//
//   preamble | header, every fourth symbol known | pilots | data | pilots | ... | pilots
//
// The preamble, the header and the start of each group of pilots go out on one "beam":
// all antennas, each with a fixed phase. With several antennas, orthogonal pilots follow.
#pragma once

#include <gnuradio/noma/burst.h>

#include "support/buffer.h"
#include "support/signs.h"

#include <array>

namespace gr::noma::burst {

constexpr uint8_t single_carrier_version = 1;
constexpr uint8_t ofdm_version = 2;

inline uint8_t version_of(const burst_format& format)
{
    return format.ofdm_frame ? ofdm_version : single_carrier_version;
}

// The preamble is one short word, repeated with the signs of a longer one. It is real, so
// an inverted spectrum leaves it as it is.
constexpr size_t chips = 8;
constexpr size_t words = 32;
constexpr size_t preamble_symbols = chips * words;
constexpr size_t header_symbols = 640;
constexpr size_t head_symbols = preamble_symbols + header_symbols;
constexpr size_t marker_symbols = 256; //!< which take the header's place in format 2
constexpr size_t sync_symbols = 16;
constexpr size_t data_interval = 256;

constexpr size_t pulse_reach = 8; //!< symbols on each side
constexpr double roll_off = 0.35;
constexpr double max_drift = 2e-4; //!< of the sample clock, that a receiver follows
constexpr double max_carrier_offset = 0.165; //!< cycles per sample: 15%, and a margin

//! The sign that bit `index` of `pattern` stands for, counted from the top of `width`.
constexpr float sign_of(uint32_t pattern, size_t width, size_t index)
{
    return (pattern >> (width - 1 - index) & 1U) != 0 ? 1.0F : -1.0F;
}
constexpr float chip(size_t index) { return sign_of(0xB1, chips, index); }
constexpr float word_sign(size_t index) { return sign_of(0x1ACFFC1D, words, index); }
constexpr float sync_symbol(size_t index) { return sign_of(0xEB90, sync_symbols, index); }

//! An antenna's phase in the beam. Whole radians, so that no simple array cancels it.
constexpr double beam_angle(size_t antenna)
{
    return static_cast<double>(antenna * antenna);
}

//! The root-raised-cosine pulse of unit energy, `time` symbols from its centre.
double pulse(double time);

struct layout {
    explicit layout(const burst_format& given);

    //! The sign that scrambles the known symbols of the header, and the groups of pilots.
    static float scrambler(size_t index) { return scrambling_sign(index); }
    static float marker(size_t index) { return scrambler(index + 100); }
    //! Symbol `index` of the head if that is known in advance, and 0 otherwise.
    static float known_symbol(size_t index) { return known_symbols[index]; }
    static const std::array<float, head_symbols> known_symbols;

    //! Where group `index` of pilots starts. The last one follows all the data.
    size_t group_start(size_t index) const
    {
        return head_symbols + index * group_symbols +
               std::min(index * data_interval, payload);
    }
    size_t data_size(size_t index) const
    {
        return std::min(data_interval, payload - index * data_interval);
    }
    sample beam(size_t antenna) const;
    sample orthogonal_pilot(size_t antenna, size_t index) const;

    burst_format format;
    size_t tx;
    size_t payload;
    size_t sps;
    size_t orthogonal_symbols;
    size_t group_symbols;
    size_t groups;
    size_t symbols; //!< up to the end of the last group
    size_t guard;   //!< silent symbols after the last pulse, which allow for a slow clock
    float amplitude; //!< of a pilot on one antenna
};

} // namespace gr::noma::burst
