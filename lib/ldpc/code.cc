// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/ldpc/code.h>

#include <gnuradio/noma/ldpc/encoder.h>

#include "ldpc/encoding_plan.h"
#include "ldpc/engine.h"
#include "support/require.h"

#include <algorithm>
#include <tuple>

namespace gr::noma::ldpc {

code::code(int circulant_size,
           int block_rows,
           int block_columns,
           std::vector<circulant> circulants,
           std::vector<int> sent,
           std::vector<int> fillers,
           std::vector<int> inverted)
    : d_circulant_size(in_range("circulant_size", circulant_size, 1, max_length)),
      d_block_rows(in_range("block_rows", block_rows, 1, max_length / circulant_size)),
      d_block_columns(
          in_range("block_columns", block_columns, 1, max_length / circulant_size)),
      d_circulants(std::move(circulants)),
      d_sent(std::move(sent)),
      d_fillers(std::move(fillers)),
      d_inverted(std::move(inverted))
{
    in_range(
        "the number of ones in H", d_circulants.size() * circulant_size, 1, max_ones);
    in_range("n", d_sent.size(), 1, max_length);

    std::vector<int> degrees(block_rows);
    for (const circulant& c : d_circulants) {
        in_range("a circulant's row", c.row, 0, block_rows - 1);
        in_range("a circulant's column", c.column, 0, block_columns - 1);
        in_range("a circulant's shift", c.shift, 0, circulant_size - 1);
        require(++degrees[c.row] <= max_check_degree,
                "a row of H may have at most ",
                max_check_degree,
                " ones");
    }
    const auto key = [](const circulant& c) {
        return std::tie(c.row, c.column, c.shift);
    };
    std::sort(d_circulants.begin(),
              d_circulants.end(),
              [&](const circulant& a, const circulant& b) { return key(a) < key(b); });
    for (size_t i = 1; i < d_circulants.size(); ++i)
        require(key(d_circulants[i - 1]) != key(d_circulants[i]),
                "the circulant in row ",
                d_circulants[i].row,
                ", column ",
                d_circulants[i].column,
                " is given twice");

    const int length = block_columns * circulant_size;
    std::vector<bool> is_filler(length);
    for (const int position : d_fillers)
        is_filler[in_range("a filler's position", position, 0, length - 1)] = true;
    for (const int position : d_sent)
        require(!is_filler[in_range("a sent position", position, 0, length - 1)],
                "position ",
                position,
                " is a filler, so it cannot be sent");

    for (size_t i = 0; i < d_inverted.size(); ++i)
        in_range("each inverted bit, in rising order,",
                 d_inverted[i],
                 i == 0 ? 0 : d_inverted[i - 1] + 1,
                 n() - 1);

    d_plan = std::make_shared<const encoding_plan>(plan_encoding(*this));
    require(k() > 0,
            "H has rank ",
            rank(),
            " and ",
            length,
            " columns, which leaves no message "
            "bits (is it transposed?)");
}

std::unique_ptr<codes::encoder_engine> code::make_encoder()
{
    return std::make_unique<encoder>(shared_as<code>());
}

std::unique_ptr<engine> code::make_decoder(const decoder_options& options)
{
    const auto make = options.algorithm == "min-sum" ? make_min_sum : make_sum_product;
    return make(std::make_shared<const decoding_graph>(*this), options);
}

int code::rank() const { return d_plan->rank; }

const std::vector<int>& code::message_positions() const
{
    return d_plan->message_positions;
}

} // namespace gr::noma::ldpc
