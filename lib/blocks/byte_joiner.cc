// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/bytes.h>

#include "blocks/ports.h"

namespace gr::noma::blocks {

byte_joiner::byte_joiner(packet_codec codec,
                         int user,
                         std::shared_ptr<burst_receiver> modem)
    : packet_sink(
          "receiver", streams_of<uint8_t>(1), std::move(codec), user, std::move(modem))
{
}

void byte_joiner::restart(bool was_locked)
{
    packet_sink::restart(was_locked);
    d_zeros = d_given = 0;
    d_data.clear();
}

bool byte_joiner::has_work() { return d_zeros != 0 || d_given != d_data.size(); }

void byte_joiner::fill_gap(uint64_t size)
{
    static const pmt::pmt_t key = pmt::intern("lost_bytes");
    d_zeros = size <= longest_filled_gap ? size : 0;
    add_item_tag(0, nitems_written(0), key, pmt::from_uint64(size));
    if (!std::exchange(d_has_gaps, true))
        d_logger->warn(
            "user {} lost bytes {} to {}, {}. The tag lost_bytes marks each such gap",
            d_user,
            d_offset,
            d_offset + size - 1,
            d_zeros != 0 ? "and zeros take their place" : "which are left out");
}

void byte_joiner::join(const packet& next)
{
    if (d_latest != next.stream) {
        d_counts.incomplete += d_stream ? 1 : 0;
        d_stream = d_latest = next.stream;
        d_offset = 0;
        d_has_gaps = false;
    }
    // A file that is sent again brings what has been given already.
    if (!d_stream || next.offset + next.data.size() < d_offset)
        return;
    if (next.offset > d_offset)
        fill_gap(next.offset - d_offset);
    d_data = next.data;
    d_given = d_offset - std::min(d_offset, next.offset);
    d_offset = next.offset + next.data.size();
    if (next.is_last()) {
        d_stream.reset();
        ++(d_has_gaps ? d_counts.incomplete : d_counts.received);
    }
}

int byte_joiner::transform(int room,
                           const gr_vector_int& counts,
                           const gr_vector_const_void_star& inputs,
                           const gr_vector_void_star& outputs)
{
    if (!has_work())
        take_bits(static_cast<const uint8_t*>(inputs[0]), counts[0]);
    auto* bytes = static_cast<uint8_t*>(outputs[0]);
    const size_t zeros = std::min<uint64_t>(room, d_zeros);
    const size_t count = std::min(room - zeros, d_data.size() - d_given);
    std::copy_n(d_data.data() + d_given, count, std::fill_n(bytes, zeros, 0));
    d_zeros -= zeros;
    d_given += count;
    return static_cast<int>(zeros + count);
}

} // namespace gr::noma::blocks
