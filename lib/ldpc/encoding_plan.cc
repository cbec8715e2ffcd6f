// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/encoding_plan.h"

#include "ldpc/triangulation.h"
#include "support/require.h"

#include <algorithm>
#include <numeric>

namespace gr::noma::ldpc {
namespace {

// Set-up is cubic in the gap. Past the first size, the message gives up its place at the
// front for a smaller gap; the others keep set-up to seconds and a gigabyte.
constexpr size_t roomy_gap_bits = 4096;
constexpr size_t max_gap_bits = 12288;
constexpr size_t max_effect_bits = size_t{ 1 } << 33;

class bit_matrix
{
public:
    bit_matrix(size_t rows, size_t columns)
        : d_words(div_up(columns, 64)), d_data(rows * d_words)
    {
    }
    bool get(size_t row, size_t column) const
    {
        return ((d_data[row * d_words + column / 64] >> (column % 64)) & 1U) != 0;
    }
    void flip(size_t row, size_t column)
    {
        d_data[row * d_words + column / 64] ^= uint64_t{ 1 } << (column % 64);
    }
    void add_row(size_t target, size_t source)
    {
        uint64_t* __restrict to = d_data.data() + target * d_words;
        const uint64_t* __restrict from = d_data.data() + source * d_words;
        for (size_t w = 0, words = d_words; w < words; ++w)
            to[w] ^= from[w];
    }
    bool dot(size_t row, const bit_matrix& other, size_t other_row) const
    {
        uint64_t sum = 0;
        for (size_t w = 0; w < d_words; ++w)
            sum ^= d_data[row * d_words + w] & other.d_data[other_row * d_words + w];
        return __builtin_parityll(sum) != 0;
    }

private:
    size_t d_words;
    std::vector<uint64_t> d_data;
};

class planner
{
public:
    explicit planner(const code& code)
        : d_code(code),
          d_z(code.circulant_size()),
          d_stride(d_z == 1 ? 1 : round_up(2 * d_z, max_vector_bytes) + max_vector_bytes),
          d_length(code.block_columns() * d_z),
          d_rows(by_row(code)),
          d_order(
              triangulate(code, std::max(0, code.block_columns() - code.block_rows()))),
          d_is_free(code.block_columns(), true)
    {
        if (gap_bits() > roomy_gap_bits) {
            triangulation loose = triangulate(code, 0);
            if (loose.gap_rows.size() < d_order.gap_rows.size())
                d_order = std::move(loose);
        }
        const size_t limit = std::min(max_gap_bits, max_effect_bits / d_length);
        require(gap_bits() <= limit,
                "H is too dense to encode: ",
                gap_bits(),
                " of its rows need dense elimination, and the limit is ",
                limit);
        for (const circulant& pivot : d_order.pivots)
            d_is_free[pivot.column] = false;
    }

    encoding_plan build() &&
    {
        const std::vector<int> gap = solve_gap();
        d_plan.rank = static_cast<int>(d_order.pivots.size() * d_z + gap.size());
        d_plan.gap = place(gap);
        d_plan.message = place(d_plan.message_positions);
        d_plan.sent = place(d_code.sent_positions());
        d_plan.syndrome_offset = d_code.block_columns() * d_stride;
        d_plan.syndrome_bits = gap.empty() ? 0 : gap_bits();
        d_plan.buffer_bytes = d_plan.syndrome_offset + gap_bits();
        write_passes(gap);
        return std::move(d_plan);
    }

private:
    size_t gap_bits() const { return d_order.gap_rows.size() * d_z; }

    size_t position(const circulant& c, size_t check) const
    {
        return c.column * d_z + (check + c.shift) % d_z;
    }

    placement place(const std::vector<int>& positions) const
    {
        std::vector<uint32_t> offsets;
        offsets.reserve(positions.size());
        for (const int p : positions)
            offsets.push_back(p / d_z * d_stride + p % d_z);
        return placement(std::move(offsets));
    }

    // Row p: the gap rows' syndrome when free position p alone is set.
    bit_matrix effects() const
    {
        bit_matrix effect(d_length, gap_bits());
        for (size_t g = 0; g < d_order.gap_rows.size(); ++g)
            for (const circulant& c : d_rows[d_order.gap_rows[g]])
                for (size_t i = 0; i < d_z; ++i)
                    effect.flip(position(c, i), g * d_z + i);
        for (auto pivot = d_order.pivots.rbegin(); pivot != d_order.pivots.rend();
             ++pivot)
            for (const circulant& c : d_rows[pivot->row])
                for (size_t i = 0; i < d_z && c.column != pivot->column; ++i)
                    effect.add_row(position(c, i), position(*pivot, i));
        return effect;
    }

    // Gauss-Jordan elimination over the free positions, last first. Those that raise the
    // rank are returned, in order; the others carry the message.
    std::vector<int> solve_gap()
    {
        const size_t size = gap_bits();
        const bit_matrix effect = effects();
        bit_matrix inverse(size, size);
        for (size_t row = 0; row < size; ++row)
            inverse.flip(row, row);
        std::vector<size_t> unused(size);
        std::iota(unused.begin(), unused.end(), 0);
        std::vector<bool> is_filler(d_length);
        for (const int p : d_code.filler_positions())
            is_filler[p] = true;

        std::vector<int> gap;
        std::vector<size_t> gap_rows;
        for (int p = static_cast<int>(d_length) - 1; p >= 0; --p) {
            if (!d_is_free[p / d_z] || is_filler[p])
                continue;
            const auto sees = [&](size_t row) { return inverse.dot(row, effect, p); };
            const auto found = std::find_if(unused.begin(), unused.end(), sees);
            if (found == unused.end()) {
                d_plan.message_positions.push_back(p);
                continue;
            }
            for (size_t row = 0; row < size; ++row)
                if (row != *found && sees(row))
                    inverse.add_row(row, *found);
            gap.push_back(p);
            gap_rows.push_back(*found);
            unused.erase(found);
        }
        std::reverse(d_plan.message_positions.begin(), d_plan.message_positions.end());
        std::reverse(gap.begin(), gap.end());
        std::reverse(gap_rows.begin(), gap_rows.end());
        tabulate(inverse, gap_rows);
        return gap;
    }

    void tabulate(const bit_matrix& inverse, const std::vector<size_t>& rows)
    {
        const size_t bytes = div_up(rows.size(), 8);
        d_plan.inverse_row_bytes = bytes;
        d_plan.inverse = padded<uint8_t>(div_up(gap_bits(), 8) * 32 * bytes);
        for (size_t bit = 0; bit < gap_bits(); ++bit) {
            uint8_t* group = d_plan.inverse.data() + bit / 4 * 16 * bytes;
            const size_t value = 1U << (bit % 4);
            uint8_t* alone = group + value * bytes;
            for (size_t j = 0; j < rows.size(); ++j)
                alone[j / 8] |= static_cast<int>(inverse.get(rows[j], bit)) << (j % 8);
            for (size_t b = bytes; b < value * bytes; ++b)
                alone[b] = group[b] ^ alone[b % bytes];
        }
    }

    encoding_plan::sum row_sum(int row, uint32_t target, int skipped_column, int shift)
    {
        const auto first = static_cast<uint32_t>(d_plan.terms.size());
        for (const circulant& c : d_rows[row])
            if (c.column != skipped_column)
                d_plan.terms.push_back(c.column * d_stride +
                                       (c.shift + d_z - shift) % d_z);
        return {
            target, first, static_cast<uint32_t>(d_plan.terms.size()) - first, false
        };
    }

    // Marks the columns that the marked ones are computed from, and returns those alone.
    std::vector<bool> add_sources(std::vector<bool>& marked) const
    {
        std::vector<bool> is_source(marked.size());
        for (auto pivot = d_order.pivots.rbegin(); pivot != d_order.pivots.rend();
             ++pivot)
            for (const circulant& c : d_rows[pivot->row])
                if (marked[pivot->column] && c.column != pivot->column)
                    marked[c.column] = is_source[c.column] = true;
        return is_source;
    }

    void write_passes(const std::vector<int>& gap)
    {
        const size_t columns = d_code.block_columns();
        std::vector<bool> for_syndrome(columns);
        std::vector<bool> for_output(columns);
        std::vector<bool> holds_gap(columns);
        for (const int row : d_order.gap_rows)
            for (const circulant& c : d_rows[row])
                for_syndrome[c.column] = !gap.empty();
        for (const int p : d_code.sent_positions())
            for_output[p / d_z] = true;
        for (const int p : gap)
            holds_gap[p / d_z] = true;
        add_sources(for_syndrome);
        const std::vector<bool> is_source = add_sources(for_output);

        for (size_t column = 0; column < columns && d_z > 1; ++column) {
            if (d_is_free[column])
                d_plan.free_columns.push_back(column * d_stride);
            if (holds_gap[column])
                d_plan.gap_columns.push_back(column * d_stride);
        }
        for (const circulant& pivot : d_order.pivots) {
            auto sum =
                row_sum(pivot.row, pivot.column * d_stride, pivot.column, pivot.shift);
            sum.is_read = for_syndrome[pivot.column] || is_source[pivot.column];
            if (for_syndrome[pivot.column])
                d_plan.first_pass.push_back(sum);
            if (for_output[pivot.column])
                d_plan.second_pass.push_back(sum);
        }
        for (size_t g = 0; g < d_order.gap_rows.size() && !gap.empty(); ++g)
            d_plan.first_pass.push_back(
                row_sum(d_order.gap_rows[g], d_plan.syndrome_offset + g * d_z, -1, 0));
    }

    const code& d_code;
    size_t d_z;
    size_t d_stride;
    size_t d_length;
    std::vector<std::vector<circulant>> d_rows;
    triangulation d_order;
    std::vector<bool> d_is_free;
    encoding_plan d_plan;
};

} // namespace

encoding_plan plan_encoding(const code& code) { return planner(code).build(); }

} // namespace gr::noma::ldpc
