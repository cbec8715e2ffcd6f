// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/codes/code.h>
#include <gnuradio/noma/constellation.h>
#include <gnuradio/noma/ldpc/code.h> // for programs that expect it from here

#include <cstdint>

namespace gr::noma {

//! How one user's bits lie on symbols: each frame is padded with zeros to whole symbols.
struct framing {
    //! With no code, every symbol is a frame of its own.
    framing(const codes::code::sptr& code, size_t bits_per_symbol)
        : bits_per_symbol(bits_per_symbol),
          frame_bits(code ? code->n() : bits_per_symbol),
          frame_symbols((frame_bits + bits_per_symbol - 1) / bits_per_symbol)
    {
    }

    //! The bits that the stream's first `symbols` symbols carry.
    uint64_t bits_in(uint64_t symbols) const
    {
        return symbols / frame_symbols * frame_bits +
               symbols % frame_symbols * bits_per_symbol;
    }
    //! The symbols that the stream's first `bits` bits fill. It is also bit `bits`'
    //! symbol.
    uint64_t symbols_in(uint64_t bits) const
    {
        return bits / frame_bits * frame_symbols + bits % frame_bits / bits_per_symbol;
    }
    bool is_padded() const { return frame_bits % bits_per_symbol != 0; }

    size_t bits_per_symbol;
    size_t frame_bits;
    size_t frame_symbols;
};

//! Each user's framing. `codes` has one entry for each user (null for none), or is empty.
NOMA_API std::vector<framing> frame_users(const constellation& points,
                                          const codes::code_list& codes);

//! Maps the users' streams of code bits onto a labelled constellation.
class NOMA_API mapper
{
public:
    mapper(constellation::sptr points, const codes::code_list& codes);

    //! Moves the points. The labels' owners and the antennas must stay as they are.
    void set_constellation(constellation::sptr points);

    const constellation::sptr& points() const { return d_points; }
    const std::vector<framing>& framings() const { return d_framings; }
    //! The symbols mapped so far.
    uint64_t position() const { return d_position; }
    //! Begins a new stream.
    void restart() { d_position = 0; }

    /*!
     * \param bits     for each user, the bits that the next `symbols` symbols carry
     * \param antennas for each antenna, room for `symbols` samples
     */
    void map(const uint8_t* const* bits, size_t symbols, sample* const* antennas);

    struct lone_point {
        sample point;
        size_t antenna;
    };

private:
    void list_lone_points();
    void split_bits(int user, const uint8_t* bits, size_t symbols);

    constellation::sptr d_points;
    std::vector<framing> d_framings;
    uint64_t d_position = 0;
    std::vector<uint8_t> d_padded;     // one user's bits, with each frame's padding
    std::vector<uint8_t> d_label_bits; // a row of symbols for each bit of the label
    //! By label, if there are several antennas and no point uses two.
    std::vector<lone_point> d_lone_points;
};

//! Refuses `next` unless it differs from `current` only in where the points lie.
NOMA_API void require_same_labels(const constellation& current,
                                  const constellation& next);

} // namespace gr::noma
