// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/clusters.h>
#include <gnuradio/noma/ofdm/layout.h>

#include "blocks/ports.h"

#include <numeric>

namespace gr::noma::blocks {
namespace {

int symbols_a_round(const std::vector<int>& turns)
{
    in_range("the number of clusters", turns.size(), 1, 64);
    for (const int own : turns)
        in_range("a cluster's turns", own, 1, ofdm::layout::max_combs);
    return in_range("the turns in a round",
                    std::accumulate(turns.begin(), turns.end(), 0),
                    1,
                    ofdm::layout::max_combs);
}

// Copies `size` values of each round, where rounds are `from_step` and `to_step` apart.
void copy_rounds(const sample* from,
                 size_t from_step,
                 size_t rounds,
                 size_t size,
                 sample* to,
                 size_t to_step)
{
    for (size_t i = 0; i < size; ++i)
        for (size_t round = 0; round < rounds; ++round)
            to[round * to_step + i] = from[round * from_step + i];
}

} // namespace

cluster_joiner::cluster_joiner(const std::vector<int>& turns, int tx_antennas)
    : stream_block(
          "cluster_joiner",
          streams_of<sample>(
              static_cast<int>(in_range("the number of clusters", turns.size(), 1, 64)) *
              in_range("tx_antennas", tx_antennas, 1, constellation::max_antennas)),
          streams_of<sample>(
              in_range("tx_antennas", tx_antennas, 1, constellation::max_antennas))),
      d_turns(turns),
      d_round(symbols_a_round(turns))
{
    set_output_multiple(d_round);
    ask_for_buffers(*this, buffer_items);
}

void cluster_joiner::need(gr_vector_int& required)
{
    const size_t tx = required.size() / d_turns.size();
    for (size_t port = 0; port < required.size(); ++port)
        required[port] = d_turns[port / tx];
}

int cluster_joiner::transform(int room,
                              const gr_vector_int& counts,
                              const gr_vector_const_void_star& inputs,
                              const gr_vector_void_star& outputs)
{
    const size_t tx = outputs.size();
    int rounds = room / d_round;
    for (size_t port = 0; port < inputs.size(); ++port)
        rounds = std::min(rounds, counts[port] / d_turns[port / tx]);
    size_t first = 0;
    for (unsigned port = 0; port < inputs.size(); ++port) {
        const size_t turns = d_turns[port / tx];
        const auto antenna = static_cast<unsigned>(port % tx);
        copy_rounds(static_cast<const sample*>(inputs[port]),
                    turns,
                    rounds,
                    turns,
                    static_cast<sample*>(outputs[antenna]) + first,
                    d_round);
        get_tags_in_window(d_tags, port, 0, rounds * turns);
        for (tag_t& tag : d_tags) {
            const uint64_t place = tag.offset - nitems_read(port);
            tag.offset =
                nitems_written(antenna) + place / turns * d_round + first + place % turns;
            add_item_tag(antenna, tag);
        }
        consume(static_cast<int>(port), static_cast<int>(rounds * turns));
        first += antenna + 1 == tx ? turns : 0;
    }
    return rounds * d_round;
}

cluster_picker::cluster_picker(const std::vector<int>& turns,
                               int cluster,
                               int rx_antennas,
                               int tx_antennas)
    : stream_block("cluster_picker",
                   antennas_and_state(rx_antennas, tx_antennas, false),
                   antennas_and_state(rx_antennas, tx_antennas, false)),
      d_round(symbols_a_round(turns)),
      d_turns(turns[in_range("cluster", cluster, 0, turns.size() - 1)]),
      d_first(std::accumulate(turns.begin(), turns.begin() + cluster, 0)),
      d_links(static_cast<size_t>(rx_antennas) * tx_antennas)
{
    set_output_multiple(d_turns);
    ask_for_buffers(*this, buffer_items);
    set_min_output_buffer(rx_antennas, buffer_matrices(rx_antennas, tx_antennas));
}

void cluster_picker::need(gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), d_round);
}

int cluster_picker::transform(int room,
                              const gr_vector_int& counts,
                              const gr_vector_const_void_star& inputs,
                              const gr_vector_void_star& outputs)
{
    const int rounds = std::min(
        room / d_turns, *std::min_element(counts.begin(), counts.end()) / d_round);
    for (size_t port = 0; port < inputs.size(); ++port) {
        const size_t width = port + 1 == inputs.size() ? d_links : 1;
        copy_rounds(static_cast<const sample*>(inputs[port]) + d_first * width,
                    d_round * width,
                    rounds,
                    d_turns * width,
                    static_cast<sample*>(outputs[port]),
                    d_turns * width);
    }
    // A tag on another cluster's symbol, such as the noise power, goes to the nearest of
    // its own.
    get_tags_in_window(d_tags, 0, 0, static_cast<uint64_t>(rounds) * d_round);
    for (tag_t& tag : d_tags) {
        const auto place = static_cast<int>(tag.offset - nitems_read(0));
        const int own = place / d_round * d_turns +
                        std::clamp(place % d_round - d_first, 0, d_turns - 1);
        tag.offset = nitems_written(0) + own;
        add_item_tag(0, tag);
    }
    consume_each(rounds * d_round);
    return rounds * d_turns;
}

} // namespace gr::noma::blocks
