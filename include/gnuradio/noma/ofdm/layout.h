// SPDX-License-Identifier: GPL-3.0-or-later
// Where everything is in an OFDM frame. docs/formats.md defines it.
#pragma once

#include <gnuradio/noma/constellation.h>

#include <cstdint>

namespace gr::noma::ofdm {

//! A numerology. Carriers are numbered from the centre, and each list of them rises.
struct NOMA_API grid {
    static constexpr int max_points = 4096;
    static constexpr int max_prefix = 512;

    double sample_rate = 10e6;
    int points = 64;
    int prefix = 16;
    int early = 4; //!< the samples by which the transform's window starts early
    std::vector<int> carriers;
    std::vector<int> pilots;            //!< known in each symbol that is not training
    std::vector<int> training_carriers; //!< known in each that is
    //! The training symbols in each period. With none, only a frame's start has any.
    std::vector<int> training;
    int period = 1;

    //! Returns itself, or throws std::invalid_argument.
    const grid& checked() const;

    size_t symbol_samples() const { return points + prefix; }
    //! A carrier's place in the transform.
    size_t bin(int carrier) const { return (carrier + points) % points; }
    bool operator==(const grid& other) const;
};

/*!
 * One frame: its OFDM symbols, and the cell of each data symbol. Each training symbol of
 * the grid becomes a group, with one for each antenna. Cells that are left over hold
 * filler.
 */
class NOMA_API layout
{
public:
    using sptr = std::shared_ptr<layout>;

    static constexpr int max_payload = 1 << 20;
    static constexpr int max_combs = 1024;

    struct symbol {
        bool is_training;
        size_t turn; //!< which of the antennas' weights its known cells have
        size_t first_cell;
        size_t cells;
    };

    /*!
     * \param payload  the data symbols on each antenna
     * \param combs    data symbols this far apart share a comb of carriers
     * \param power    a data symbol's, over all antennas; known cells match it
     * \param preamble if not negative, the training symbols that start a frame on a grid
     * that has no others
     */
    layout(const ofdm::grid& numerology,
           int tx_antennas,
           int payload,
           int combs = 1,
           double power = 1,
           int preamble = -1);

    size_t samples() const { return symbols.size() * grid.symbol_samples(); }
    //! The data symbols in an OFDM symbol, if the frame has `count` in all.
    static size_t data_in(const symbol& own, size_t count);

    //! A known cell holds one of the three values below, times this.
    sample weight(size_t antenna, size_t turn) const;
    static float pilot(size_t symbol, size_t index);
    static sample filler(size_t cell);
    std::vector<sample> training_values; //!< for each of the training carriers

    //! Whether a receiver for this one takes the other's frames.
    bool operator==(const layout& other) const;

    ofdm::grid grid;
    size_t tx;
    size_t payload;
    size_t combs;
    double power;
    size_t group_symbols;
    std::vector<size_t> groups; //!< the first symbol of each
    std::vector<symbol> symbols;
    std::vector<uint16_t> bins; //!< of each cell, in the order that they are filled

private:
    void add_symbol(bool is_training, size_t turn);
    void add_group();

    std::vector<sample> d_turns;
    std::vector<uint16_t> d_data_bins;
    std::vector<uint16_t> d_spare_bins; // those that a training symbol leaves for data
    uint32_t d_random = 1;
};

} // namespace gr::noma::ofdm
