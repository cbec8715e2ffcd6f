// SPDX-License-Identifier: GPL-3.0-or-later
// How a block learns what the blocks before it assume. It asks them, through the buffers,
// once at the start: so the streams carry no extra tags, and the work pays nothing.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/noma/burst.h>
#include <gnuradio/noma/estimator.h>
#include <gnuradio/noma/mapper.h>

#include <optional>
#include <set>

namespace gr::noma::blocks {

//! What is known of a stream. Whatever is not known is empty, and is not checked.
struct stream_facts {
    bool is_ours = false;
    codes::code::sptr code; //!< whose words these bits or LLRs are

    constellation::sptr points;
    std::vector<framing> framings; //!< each user's; or with no points, the first's
    //! Each user's; or with no points, that of the user on each antenna.
    codes::code_list codes;
    std::optional<pilot_layout> pilots;
    std::optional<burst_format> bursts;
    ofdm::layout::sptr ofdm_frame;
    std::optional<ofdm::grid> true_grid; //!< whose carriers' state the last channel gives

    uint64_t hold = 0;     //!< of the state that the last channel or estimator gives
    bool is_faded = false; //!< whether a gain can differ from 1
};

struct wiring {
    stream_facts output;
    //! If the outputs are different users', the code of each.
    codes::code_list port_codes;
    std::string complaint;
    bool would_stall = false;

    //! Keeps the first complaint. The blocks after it then have nothing to compare.
    void complain(const std::string& text);
};

block_sptr writer_of(const gr::block& block, int port);
//! The block, and all that streams join to it in either direction.
std::set<gr::block*> wired_to(gr::block& block);

//! It sees through others' blocks that give an item for each item, such as a throttle.
stream_facts facts_at(const gr::block& block, int port);
//! For a block all of whose inputs are transmit antennas, of one mapper or of one each.
stream_facts facts_of_antennas(const gr::block& block);

//! Each of these complains if both sides are known, and differ.
void check_code(wiring& found,
                const std::string& whose,
                const codes::code::sptr& own,
                const codes::code::sptr& sent);
void check_points(wiring& found,
                  const constellation& own,
                  const constellation::sptr& sent);
//! For a block whose inputs are `rx` antennas and then, perhaps, the channel state.
void check_state(wiring& found, const gr::block& block, int rx, uint64_t hold);

} // namespace gr::noma::blocks
