// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/graph.h"

#include "ldpc/triangulation.h"

#include <algorithm>
#include <tuple>

namespace gr::noma::ldpc {
namespace {

using layer = decoding_graph::layer;

struct column_use {
    size_t degree = 0;
    size_t sent = 0;
    size_t message = 0;
    size_t fillers = 0;
};

size_t layer_size(const code& code)
{
    const auto& all = code.circulants();
    const auto same_block = [](const circulant& a, const circulant& b) {
        return a.row == b.row && a.column == b.column;
    };
    return std::adjacent_find(all.begin(), all.end(), same_block) == all.end()
               ? code.circulant_size()
               : 1;
}

std::vector<layer> all_layers(const code& code, size_t z)
{
    const int size = code.circulant_size();
    const bool expand = static_cast<int>(z) != size;
    std::vector<layer> layers;
    for (const std::vector<circulant>& row : by_row(code))
        for (int i = 0; i < (expand ? size : 1); ++i) {
            layer next{ {}, -1 };
            for (const circulant& c : row)
                next.edges.push_back(
                    expand ? decoding_graph::edge{ c.column * size + (i + c.shift) % size,
                                                   0 }
                           : decoding_graph::edge{ c.column, c.shift });
            layers.push_back(std::move(next));
        }
    return layers;
}

// Moves the layer's last degree-one parity column, if it has one, to its leaf.
void take_leaf(layer& check, const std::vector<column_use>& uses, int z)
{
    const auto leaf = std::find_if(check.edges.rbegin(), check.edges.rend(), [&](auto e) {
        const column_use& use = uses[e.column];
        return use.degree == 1 && use.message == 0 && use.fillers == 0;
    });
    if (leaf == check.edges.rend() || check.edges.size() < 2)
        return;
    const int shift = leaf->shift;
    check.leaf = leaf->column;
    check.edges.erase(std::next(leaf).base());
    for (decoding_graph::edge& edge : check.edges)
        edge.shift = (edge.shift + z - shift) % z;
}

// Light checks go first: they give the most reliable messages, which the heavy ones then
// use in the same iteration. A check with two punctured columns learns nothing until
// another has recovered one of them, so those go last.
void order_layers(std::vector<layer>& layers, const std::vector<column_use>& uses)
{
    const auto key = [&](const layer& check) {
        const auto punctured =
            std::count_if(check.edges.begin(), check.edges.end(), [&](auto e) {
                return uses[e.column].sent == 0;
            });
        return std::make_tuple(punctured > 1, check.edges.size());
    };
    std::stable_sort(layers.begin(), layers.end(), [&](const layer& a, const layer& b) {
        return key(a) < key(b);
    });
}

} // namespace

decoding_graph::decoding_graph(const code& code)
    : z(layer_size(code)), inverted(code.inverted_bits())
{
    std::vector<column_use> uses(static_cast<size_t>(code.block_columns()) *
                                 code.circulant_size() / z);
    std::vector<layer> candidates = all_layers(code, z);
    for (const layer& check : candidates)
        for (const edge& e : check.edges)
            ++uses[e.column].degree;
    for (const int p : code.sent_positions())
        ++uses[p / z].sent;
    for (const int p : code.message_positions())
        ++uses[p / z].message;
    for (const int p : code.filler_positions())
        ++uses[p / z].fillers;

    for (layer& check : candidates) {
        const auto is_known = [&](const edge& e) { return uses[e.column].fillers == z; };
        check.edges.erase(
            std::remove_if(check.edges.begin(), check.edges.end(), is_known),
            check.edges.end());
        take_leaf(check, uses, static_cast<int>(z));
        if (!check.edges.empty() && (check.leaf < 0 || uses[check.leaf].sent != 0))
            layers.push_back(std::move(check));
    }
    order_layers(layers, uses);

    std::vector<int> number(uses.size(), -1);
    const auto renumber = [&](size_t column) {
        if (number[column] < 0)
            number[column] = static_cast<int>(columns++);
        return number[column];
    };
    const auto offsets = [&](const std::vector<int>& positions) {
        std::vector<uint32_t> result;
        result.reserve(positions.size());
        for (const int p : positions)
            result.push_back(renumber(p / z) * z + p % z);
        return result;
    };
    message = placement(offsets(code.message_positions()));
    message_columns = columns;
    for (size_t column = 0; column < uses.size(); ++column)
        if (uses[column].sent != 0)
            renumber(column);
    sent = placement(offsets(code.sent_positions()));
    for (layer& check : layers) {
        for (edge& e : check.edges)
            e.column = renumber(e.column);
        if (check.leaf >= 0)
            check.leaf = number[check.leaf];
    }
    for (const int p : code.filler_positions())
        if (number[p / z] >= 0)
            fillers.push_back(number[p / z] * z + p % z);

    std::vector<uint32_t> sorted = sent.offsets;
    std::sort(sorted.begin(), sorted.end());
    repeats = std::adjacent_find(sorted.begin(), sorted.end()) != sorted.end();
}

} // namespace gr::noma::ldpc
