// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/codes/code.h>

namespace gr::noma::ldpc {

//! The Z x Z identity, with row i's one moved to column (i + shift) mod Z.
struct circulant {
    int row;    //!< block row
    int column; //!< block column
    int shift;
};

struct encoding_plan;

/*!
 * A binary LDPC code: a quasi-cyclic parity-check matrix H (Z = 1 for a matrix with no
 * structure), and the way its words are sent. A "position" is a column of H.
 *
 * H may have any rank. The message takes the first positions wherever the last ones can
 * hold the parity; message_positions() says which. Immutable, so threads may share it.
 */
class NOMA_API code final : public codes::code
{
public:
    using sptr = std::shared_ptr<code>;

    //! Rows and columns are limited by max_length too.
    static constexpr int max_ones = 1 << 23;
    static constexpr int max_check_degree = 1024;

    /*!
     * \param sent    the position of each transmitted bit, in order. Positions may be
     *                left out (puncturing) or repeated.
     * \param fillers positions that are always zero, and carry no message
     * \param inverted which of the n transmitted bits are sent as their complements
     */
    code(int circulant_size,
         int block_rows,
         int block_columns,
         std::vector<circulant> circulants,
         std::vector<int> sent,
         std::vector<int> fillers = {},
         std::vector<int> inverted = {});

    int k() const override { return static_cast<int>(message_positions().size()); }
    int n() const override { return static_cast<int>(d_sent.size()); }
    std::unique_ptr<codes::encoder_engine> make_encoder() override;
    std::unique_ptr<codes::decoder_engine>
    make_decoder(const codes::decoder_options& options) override;
    bool has_soft_output() const override { return true; }

    int rank() const;

    int circulant_size() const { return d_circulant_size; }
    int block_rows() const { return d_block_rows; }
    int block_columns() const { return d_block_columns; }
    //! Sorted by row, then column, then shift.
    const std::vector<circulant>& circulants() const { return d_circulants; }

    const std::vector<int>& message_positions() const;
    const std::vector<int>& sent_positions() const { return d_sent; }
    const std::vector<int>& filler_positions() const { return d_fillers; }

    //! Rising, with none twice.
    const std::vector<int>& inverted_bits() const { return d_inverted; }

    const encoding_plan& plan() const { return *d_plan; }

private:
    int d_circulant_size;
    int d_block_rows;
    int d_block_columns;
    std::vector<circulant> d_circulants;
    std::vector<int> d_sent;
    std::vector<int> d_fillers;
    std::vector<int> d_inverted;
    std::shared_ptr<const encoding_plan> d_plan;
};

} // namespace gr::noma::ldpc
