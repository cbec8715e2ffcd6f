// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/mapper.h>

#include "blocks/ports.h"
#include "blocks/wiring.h"

namespace gr::noma::blocks {

mapper::mapper(const constellation::sptr& points, const codes::code_list& codes)
    : stream_block("mapper",
                   streams_of<uint8_t>(present("constellation", points)->users()),
                   streams_of<sample>(present("constellation", points)->tx_antennas())),
      d_mapper(points, codes),
      d_codes(codes)
{
    d_codes.resize(points->users());
    ask_for_buffers(*this, buffer_items);
}

void mapper::set_constellation(constellation::sptr points)
{
    const std::lock_guard lock(d_mutex);
    d_mapper.set_constellation(std::move(points));
}

wiring mapper::inspect()
{
    wiring found;
    for (int port = 0; port < detail()->ninputs(); ++port) {
        const codes::code::sptr sent = facts_at(*this, port).code;
        check_code(found, fmt::format("user {}'s", port + 1), d_codes[port], sent);
        found.output.codes.push_back(sent ? sent : d_codes[port]);
    }
    const std::lock_guard lock(d_mutex);
    found.output.points = d_mapper.points();
    found.output.framings = d_mapper.framings();
    return found;
}

void mapper::restart(bool /*was_locked*/) { d_mapper.restart(); }

void mapper::need(gr_vector_int& required)
{
    const uint64_t at = d_mapper.position();
    for (size_t user = 0; user < required.size(); ++user) {
        const framing& frame = d_mapper.framings()[user];
        required[user] = static_cast<int>(frame.bits_in(at + 1) - frame.bits_in(at));
    }
}

int mapper::transform(int room,
                      const gr_vector_int& counts,
                      const gr_vector_const_void_star& inputs,
                      const gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    const std::vector<framing>& frames = d_mapper.framings();
    const uint64_t first = d_mapper.position();
    uint64_t end = first + room;
    for (size_t user = 0; user < inputs.size(); ++user)
        end = std::min(
            end, frames[user].symbols_in(frames[user].bits_in(first) + counts[user]));
    d_mapper.map(typed<const uint8_t>(inputs, inputs.size()).data(),
                 end - first,
                 typed<sample>(outputs, outputs.size()).data());

    for (int user = 0; user < static_cast<int>(inputs.size()); ++user) {
        const uint64_t first_bit = frames[user].bits_in(first);
        const uint64_t bits = frames[user].bits_in(end) - first_bit;
        expect_bits(user, inputs[user], bits);
        get_tags_in_window(d_tags, user, 0, bits);
        for (tag_t& tag : d_tags) {
            tag.offset =
                nitems_written(0) +
                frames[user].symbols_in(first_bit + tag.offset - nitems_read(user)) -
                first;
            add_item_tag(0, tag);
        }
        consume(user, static_cast<int>(bits));
    }
    return static_cast<int>(end - first);
}

} // namespace gr::noma::blocks
