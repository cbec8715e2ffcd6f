// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/api.h>

#include <complex>
#include <memory>
#include <vector>

namespace gr::noma {

using sample = std::complex<float>;

/*!
 * A labelled constellation: points over the transmit antennas, each with a label whose
 * bits belong to users.
 *
 * It is given as a sum of layers, each a small table with its own label bits, so that
 * eight users of 64-QAM need 8 x 64 points rather than 2^48. The whole label is the
 * layers' labels in a row, and a user's bits are sent in that order. With several
 * antennas there is one layer. Immutable, so threads may share it.
 */
class NOMA_API constellation
{
public:
    using sptr = std::shared_ptr<constellation>;

    static constexpr int max_users = 8;
    static constexpr int max_antennas = 64;
    static constexpr int max_table_bits = 12; //!< of a layer, and of a detector's table
    static constexpr int max_bits = 48;

    struct layer {
        //! 2^bits x tx_antennas. A point's row is its label, most significant bit first.
        std::vector<sample> points;
        //! The user, counted from 1, of each label bit.
        std::vector<int> owners;
    };

    explicit constellation(std::vector<layer> layers, int tx_antennas = 1);

    const std::vector<layer>& layers() const { return d_layers; }
    int tx_antennas() const { return d_tx_antennas; }
    int users() const { return static_cast<int>(d_user_bits.size()); }
    //! The owner of each bit of the whole label.
    const std::vector<int>& owners() const { return d_owners; }
    //! The places of a user's bits in the whole label.
    const std::vector<int>& bits_of(int user) const;

    /*!
     * How much power a user's bits control: the mean variance, over them, of the sum of
     * the antennas. Bits that only choose an antenna control none.
     */
    double power_of(int user) const;
    //! The users that `user` cancels, strongest first. Of equals, the farther is
    //! stronger.
    std::vector<int> stronger_than(int user) const;

private:
    std::vector<layer> d_layers;
    int d_tx_antennas;
    std::vector<int> d_owners;
    std::vector<std::vector<int>> d_user_bits;
};

} // namespace gr::noma
