// SPDX-License-Identifier: GPL-3.0-or-later
// Several clusters of users on one stream of symbols. They take turns, in rounds: in
// each, cluster c has `turns[c]` symbols.
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>

namespace gr::noma::blocks {

//! Each cluster's antennas in, cluster by cluster. The antennas out.
class NOMA_API cluster_joiner : public stream_block
{
public:
    cluster_joiner(const std::vector<int>& turns, int tx_antennas);

private:
    void need(gr_vector_int& required) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    std::vector<int> d_turns;
    int d_round;
    std::vector<tag_t> d_tags;
};

//! Antennas and a state with a hold of 1 in, and one cluster's part of them out.
class NOMA_API cluster_picker : public stream_block
{
public:
    cluster_picker(const std::vector<int>& turns,
                   int cluster,
                   int rx_antennas,
                   int tx_antennas);

private:
    void need(gr_vector_int& required) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    int d_round;
    int d_turns;
    int d_first; // its place in a round
    size_t d_links;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
