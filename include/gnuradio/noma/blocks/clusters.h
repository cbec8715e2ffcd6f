// SPDX-License-Identifier: GPL-3.0-or-later
// Several clusters of users on one stream of symbols. They take turns, in rounds: in
// each, cluster c has `turns[c]` symbols.
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>

namespace gr::noma::blocks {

//! Where one cluster's symbols are in the stream that they share.
struct cluster_turns {
    //! How many of them come before this place.
    uint64_t before(uint64_t place) const;
    //! The place of the one with this index.
    uint64_t place_of(uint64_t index) const;

    uint64_t round;
    uint64_t first; //!< its place in a round
    uint64_t turns;
};

//! Each cluster's antennas in, cluster by cluster. The antennas out.
class NOMA_API cluster_joiner : public stream_block
{
public:
    cluster_joiner(const std::vector<int>& turns, int tx_antennas);

private:
    void restart(bool /*was_locked*/) override { d_place = 0; }
    void need(gr_vector_int& required) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    std::vector<cluster_turns> d_clusters;
    uint64_t d_place = 0;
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
    void restart(bool /*was_locked*/) override { d_place = 0; }
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    cluster_turns d_own;
    size_t d_links;
    uint64_t d_place = 0;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
