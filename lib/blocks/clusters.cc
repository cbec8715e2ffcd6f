// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/clusters.h>
#include <gnuradio/noma/ofdm/layout.h>

#include "blocks/ports.h"
#include "support/copies.h"

#include <numeric>

namespace gr::noma::blocks {
namespace {

std::vector<cluster_turns> clusters_of(const std::vector<int>& turns)
{
    in_range("the number of clusters", turns.size(), 1, 64);
    for (const int own : turns)
        in_range("a cluster's turns", own, 1, ofdm::layout::max_combs);
    const uint64_t round = in_range("the turns in a round",
                                    std::accumulate(turns.begin(), turns.end(), 0),
                                    1,
                                    ofdm::layout::max_combs);
    std::vector<cluster_turns> clusters;
    uint64_t first = 0;
    for (const uint64_t own : turns) {
        clusters.push_back({ round, first, own });
        first += own;
    }
    return clusters;
}

// Calls `visit` with each of a cluster's symbols between two places: its index among
// them, and its place after `start`.
template <class Visit>
void visit_symbols(const cluster_turns& own, uint64_t start, uint64_t end, Visit visit)
{
    const uint64_t earlier = own.before(start);
    const size_t count = own.before(end) - earlier;
    for (size_t turn = 0; turn < std::min<size_t>(own.turns, count); ++turn) {
        size_t place = own.place_of(earlier + turn) - start;
        for (size_t index = turn; index < count; index += own.turns, place += own.round)
            visit(index, place);
    }
}

} // namespace

uint64_t cluster_turns::before(uint64_t place) const
{
    return place / round * turns + std::clamp(place % round, first, first + turns) -
           first;
}

uint64_t cluster_turns::place_of(uint64_t index) const
{
    return index / turns * round + first + index % turns;
}

cluster_joiner::cluster_joiner(const std::vector<int>& turns, int tx_antennas)
    : stream_block(
          "cluster_joiner",
          streams_of<sample>(
              static_cast<int>(in_range("the number of clusters", turns.size(), 1, 64)) *
              in_range("tx_antennas", tx_antennas, 1, constellation::max_antennas)),
          streams_of<sample>(
              in_range("tx_antennas", tx_antennas, 1, constellation::max_antennas))),
      d_clusters(clusters_of(turns))
{
    ask_for_buffers(*this, buffer_items);
}

void cluster_joiner::need(gr_vector_int& required)
{
    const size_t tx = required.size() / d_clusters.size();
    for (size_t port = 0; port < required.size(); ++port) {
        const cluster_turns& own = d_clusters[port / tx];
        required[port] = static_cast<int>(own.before(d_place + 1) - own.before(d_place));
    }
}

int cluster_joiner::transform(int room,
                              const gr_vector_int& counts,
                              const gr_vector_const_void_star& inputs,
                              const gr_vector_void_star& outputs)
{
    const size_t tx = outputs.size();
    uint64_t end = d_place + room;
    for (size_t port = 0; port < inputs.size(); ++port) {
        const cluster_turns& own = d_clusters[port / tx];
        end = std::min(end, own.place_of(own.before(d_place) + counts[port]));
    }
    for (unsigned port = 0; port < inputs.size(); ++port) {
        const cluster_turns& own = d_clusters[port / tx];
        const auto antenna = static_cast<unsigned>(port % tx);
        const auto* from = static_cast<const sample*>(inputs[port]);
        auto* to = static_cast<sample*>(outputs[antenna]);
        visit_symbols(own, d_place, end, [=](size_t index, size_t place) {
            to[place] = from[index];
        });
        const uint64_t earlier = own.before(d_place);
        const uint64_t count = own.before(end) - earlier;
        get_tags_in_window(d_tags, port, 0, count);
        for (tag_t& tag : d_tags) {
            const uint64_t place = own.place_of(earlier + tag.offset - nitems_read(port));
            tag.offset = nitems_written(antenna) + place - d_place;
            add_item_tag(antenna, tag);
        }
        consume(static_cast<int>(port), static_cast<int>(count));
    }
    return static_cast<int>(end - std::exchange(d_place, end));
}

cluster_picker::cluster_picker(const std::vector<int>& turns,
                               int cluster,
                               int rx_antennas,
                               int tx_antennas)
    : stream_block("cluster_picker",
                   antennas_and_state(rx_antennas, tx_antennas, false),
                   antennas_and_state(rx_antennas, tx_antennas, false)),
      d_own(clusters_of(turns).at(in_range("cluster", cluster, 0, turns.size() - 1))),
      d_links(static_cast<size_t>(rx_antennas) * tx_antennas)
{
    ask_for_buffers(*this, buffer_items);
    set_min_output_buffer(rx_antennas, buffer_matrices(rx_antennas, tx_antennas));
}

int cluster_picker::transform(int room,
                              const gr_vector_int& counts,
                              const gr_vector_const_void_star& inputs,
                              const gr_vector_void_star& outputs)
{
    const uint64_t earlier = d_own.before(d_place);
    const uint64_t end =
        std::min(d_own.place_of(earlier + room),
                 d_place + *std::min_element(counts.begin(), counts.end()));
    for (size_t port = 0; port < inputs.size(); ++port) {
        const auto* from = static_cast<const sample*>(inputs[port]);
        auto* to = static_cast<sample*>(outputs[port]);
        with_width(port + 1 == inputs.size() ? d_links : 1, [&](auto width) {
            visit_symbols(d_own, d_place, end, [=](size_t index, size_t place) {
                copy_item(from + place * width, width, to + index * width);
            });
        });
    }
    // A tag on another cluster's symbol, such as the noise power, goes to its own next.
    get_tags_in_window(d_tags, 0, 0, end - d_place);
    for (tag_t& tag : d_tags) {
        const uint64_t index = d_own.before(d_place + tag.offset - nitems_read(0));
        tag.offset = nitems_written(0) + index - earlier;
        add_item_tag(0, tag);
    }
    consume_each(static_cast<int>(end - std::exchange(d_place, end)));
    return static_cast<int>(d_own.before(end) - earlier);
}

} // namespace gr::noma::blocks
