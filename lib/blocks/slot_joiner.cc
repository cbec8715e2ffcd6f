// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/slot_joiner.h>

#include "blocks/ports.h"
#include "blocks/wiring.h"

namespace gr::noma::blocks {

slot_joiner::slot_joiner(int first, int second)
    : stream_block(
          "slot_joiner", io_signature::make(2, 3, sizeof(float)), streams_of<float>(1)),
      d_first(in_range("first", first, 1, codes::code::max_length)),
      d_second(in_range("second", second, 1, codes::code::max_length))
{
}

slot_joiner::slot_joiner(const codes::code::sptr& first, const codes::code::sptr& second)
    : slot_joiner(present("first", first)->n(), present("second", second)->n())
{
    d_codes[0] = first;
    d_codes[1] = second;
}

wiring slot_joiner::inspect()
{
    wiring found;
    for (int port = 0; port < detail()->ninputs(); ++port)
        check_code(found,
                   port == 0 ? "the first part's" : "the second part's",
                   d_codes[std::min(port, 1)],
                   facts_at(*this, port).code);
    return found;
}

void slot_joiner::restart(bool /*was_locked*/)
{
    d_phase = 0;
    d_is_silent = false;
}

void slot_joiner::need(gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), d_phase < d_first ? 0 : 1);
    required[0] = d_phase < d_first ? 1 : 0;
}

int slot_joiner::transform(int room,
                           const gr_vector_int& counts,
                           const gr_vector_const_void_star& inputs,
                           const gr_vector_void_star& outputs)
{
    const int available[2] = { counts[0],
                               *std::min_element(counts.begin() + 1, counts.end()) };
    int read[2] = {};
    int written = 0;
    while (true) {
        const int slot = d_phase < d_first ? 0 : 1;
        const int count = std::min({ room - written,
                                     available[slot] - read[slot],
                                     d_first + slot * d_second - d_phase });
        if (count == 0)
            break;
        get_tags_in_window(d_tags, slot, read[slot], read[slot] + count);
        d_is_silent = d_is_silent && slot == 1;
        for (tag_t& tag : d_tags) {
            tag.offset += nitems_written(0) + written - nitems_read(slot) - read[slot];
            if (slot == 0)
                add_item_tag(0, tag);
            else if (pmt::eq(tag.key, decode_ok_key()) &&
                     tag.offset == nitems_written(0) + written && d_phase == d_first)
                d_is_silent = pmt::is_false(tag.value);
        }
        float* to = static_cast<float*>(outputs[0]) + written;
        const size_t port = d_is_silent ? 2 : slot;
        if (port < inputs.size())
            std::copy_n(static_cast<const float*>(inputs[port]) + read[slot], count, to);
        else
            std::fill_n(to, count, 0.0F);
        read[slot] += count;
        written += count;
        d_phase = (d_phase + count) % (d_first + d_second);
    }
    for (int port = 0; port < static_cast<int>(inputs.size()); ++port)
        consume(port, read[std::min(port, 1)]);
    return written;
}

} // namespace gr::noma::blocks
