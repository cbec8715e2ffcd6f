// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/bytes.h>

#include "blocks/ports.h"
#include "blocks/stream_end.h"

#include <random>

namespace gr::noma::blocks {
namespace {

io_signature::sptr a_stream_for_each(const std::vector<packet_codec>& codecs)
{
    const auto users = static_cast<int>(codecs.size());
    return streams_of<uint8_t>(in_range("users", users, 1, constellation::max_antennas));
}

} // namespace

byte_cutter::byte_cutter(const std::vector<packet_codec>& codecs)
    : stream_block("transmitter", a_stream_for_each(codecs), a_stream_for_each(codecs))
{
    for (const packet_codec& codec : codecs) {
        d_users.emplace_back(user{ codec }).bits.resize(codec.bits());
        // One user's bits must not stop another's, for which the mapper waits.
        d_ports.least_buffer =
            std::max(d_ports.least_buffer, 2 * static_cast<long>(codec.bits()));
    }
    ask_for_buffers(*this, std::max<long>(d_ports.least_buffer, buffer_items));
    begin_streams();
}

void byte_cutter::begin_streams()
{
    std::random_device numbers;
    for (user& each : d_users) {
        each.next = { numbers(), 0, {}, packet::part };
        each.is_over = false;
        each.unsent = 0;
    }
    d_bytes_waiting = 0;
}

void byte_cutter::restart(bool /*was_locked*/) { begin_streams(); }

// A full packet also waits for the next byte, which shows that it is not the last.
bool byte_cutter::is_ready(int port) const
{
    const user& own = d_users[port];
    return has_ended(*this, port) ||
           (own.next.data.size() == own.codec.capacity() && waiting_at(*this, port) != 0);
}

bool byte_cutter::is_writing() const
{
    return std::any_of(d_users.begin(), d_users.end(), [](const user& each) {
        return each.unsent != 0;
    });
}

// The scheduler would end it with any input that it asks of and that has ended. So it
// asks of one at a time, which is still open.
void byte_cutter::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 0);
    if (is_writing())
        return;
    int awaited = -1;
    for (int port = 0; port < static_cast<int>(required.size()); ++port) {
        if (is_ready(port))
            continue;
        awaited = port;
        if (waiting_at(*this, port) != 0)
            break;
    }
    if (awaited >= 0)
        required[awaited] = 1;
}

void byte_cutter::cut_packet(int port)
{
    user& from = d_users[port];
    if (from.is_over) {
        from.codec.encode({}, from.bits.data());
    } else {
        from.is_over = has_ended(*this, port);
        from.next.kind = from.is_over ? packet::last : packet::part;
        from.codec.encode(from.next, from.bits.data());
        const size_t size = from.next.data.size();
        from.next.offset += size;
        from.next.data.clear();
        d_bytes_sent += size;
        d_bytes_waiting -= size;
    }
    from.unsent = from.bits.size();
}

int byte_cutter::transform(int room,
                           const gr_vector_int& counts,
                           const gr_vector_const_void_star& inputs,
                           const gr_vector_void_star& outputs)
{
    const auto ports = static_cast<int>(d_users.size());
    if (!is_writing()) {
        if (std::all_of(d_users.begin(), d_users.end(), [](const user& each) {
                return each.is_over;
            }))
            return WORK_DONE;
        bool are_all_ready = true;
        for (int port = 0; port < ports; ++port) {
            std::vector<uint8_t>& data = d_users[port].next.data;
            const size_t count = std::min<size_t>(
                counts[port], d_users[port].codec.capacity() - data.size());
            const auto* bytes = static_cast<const uint8_t*>(inputs[port]);
            data.insert(data.end(), bytes, bytes + count);
            d_bytes_waiting += count;
            consume(port, static_cast<int>(count));
            are_all_ready = is_ready(port) && are_all_ready;
        }
        for (int port = 0; port < ports && are_all_ready; ++port)
            cut_packet(port);
    }
    for (int port = 0; port < ports; ++port) {
        user& each = d_users[port];
        const size_t count = std::min<size_t>(room, each.unsent);
        std::copy_n(each.bits.data() + (each.bits.size() - each.unsent),
                    count,
                    static_cast<uint8_t*>(outputs[port]));
        each.unsent -= count;
        produce(port, static_cast<int>(count));
    }
    return WORK_CALLED_PRODUCE;
}

} // namespace gr::noma::blocks
