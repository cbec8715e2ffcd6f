// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/triangulation.h"

#include <algorithm>
#include <functional>
#include <queue>

namespace gr::noma::ldpc {
namespace {

class peeler
{
public:
    peeler(const code& code, int first_column)
        : d_rows(by_row(code)),
          d_columns(code.block_columns()),
          d_open(code.block_columns(), true),
          d_used(code.block_rows())
    {
        for (const circulant& c : code.circulants())
            d_columns[c.column].push_back(c);
        std::fill_n(d_open.begin(), first_column, false);
        for (const int position : code.filler_positions())
            d_open[position / code.circulant_size()] = false;
    }

    // A column that one row alone still holds can be solved after all the others.
    std::vector<circulant> peel_columns()
    {
        std::vector<circulant> pivots;
        std::vector<size_t> degree;
        std::priority_queue<int> ready;
        for (size_t column = 0; column < d_columns.size(); ++column) {
            degree.push_back(d_columns[column].size());
            if (degree.back() == 1)
                ready.push(static_cast<int>(column));
        }
        while (!ready.empty()) {
            const int column = ready.top();
            ready.pop();
            if (!d_open[column] || degree[column] != 1)
                continue;
            const circulant pivot =
                *std::find_if(d_columns[column].begin(),
                              d_columns[column].end(),
                              [&](const circulant& c) { return !d_used[c.row]; });
            pivots.push_back(pivot);
            d_used[pivot.row] = true;
            d_open[column] = false;
            for (const circulant& c : d_rows[pivot.row])
                if (--degree[c.column] == 1)
                    ready.push(c.column);
        }
        std::reverse(pivots.begin(), pivots.end());
        return pivots;
    }

    // A row with one open column gives that column. Where there is none, the row with
    // the fewest frees its busiest column, which brings the most rows nearer to one.
    triangulation peel_rows()
    {
        using entry = std::pair<int, int>; // open circulants, row
        std::priority_queue<entry, std::vector<entry>, std::greater<>> queue;
        std::vector<int> open_count(d_rows.size());
        for (size_t row = 0; row < d_rows.size(); ++row) {
            for (const circulant& c : d_rows[row])
                open_count[row] += static_cast<int>(d_open[c.column]);
            queue.emplace(open_count[row], static_cast<int>(row));
        }
        triangulation result;
        while (!queue.empty()) {
            const auto [count, row] = queue.top();
            queue.pop();
            if (d_used[row] || count != open_count[row])
                continue;
            if (count == 0) {
                d_used[row] = true;
                result.gap_rows.push_back(row);
                continue;
            }
            const circulant chosen = busiest_open(row);
            if (count == 1) {
                d_used[row] = true;
                result.pivots.push_back(chosen);
            }
            d_open[chosen.column] = false;
            for (const circulant& c : d_columns[chosen.column])
                queue.emplace(--open_count[c.row], c.row);
        }
        return result;
    }

private:
    circulant busiest_open(int row) const
    {
        const auto weight = [&](const circulant& c) {
            return d_open[c.column] ? d_columns[c.column].size() : 0;
        };
        return *std::max_element(d_rows[row].begin(),
                                 d_rows[row].end(),
                                 [&](const circulant& a, const circulant& b) {
                                     return weight(a) < weight(b);
                                 });
    }

    std::vector<std::vector<circulant>> d_rows;
    std::vector<std::vector<circulant>> d_columns;
    std::vector<bool> d_open; // by column: may still become a pivot
    std::vector<bool> d_used; // by row
};

} // namespace

std::vector<std::vector<circulant>> by_row(const code& code)
{
    std::vector<std::vector<circulant>> rows(code.block_rows());
    for (const circulant& c : code.circulants())
        rows[c.row].push_back(c);
    return rows;
}

triangulation triangulate(const code& code, int first_column)
{
    peeler matrix(code, first_column);
    const std::vector<circulant> last = matrix.peel_columns();
    triangulation result = matrix.peel_rows();
    result.pivots.insert(result.pivots.end(), last.begin(), last.end());
    return result;
}

} // namespace gr::noma::ldpc
