// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/pdu.h>

#include <gnuradio/block_detail.h>

#include "blocks/ports.h"
#include "blocks/registry.h"

namespace gr::noma::blocks {
namespace {

// What a waiting PDU costs beside its bytes, roughly.
constexpr size_t bookkeeping_bytes = 128;

pmt::pmt_t pdu_of(const std::string& text)
{
    const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
    return pmt::cons(pmt::PMT_NIL, pmt::init_u8vector(text.size(), bytes));
}

} // namespace

pdu_source::pdu_source(const std::vector<packet_codec>& codecs,
                       const std::vector<std::string>& ports)
    : stream_block(
          "pdu_transmitter",
          no_streams(),
          streams_of<uint8_t>(in_range(
              "users", static_cast<int>(codecs.size()), 1, constellation::max_antennas)))
{
    require(ports.size() == codecs.size(), "ports must have a name for each user");
    for (size_t index = 0; index < codecs.size(); ++index) {
        user& added =
            d_users.emplace_back(user{ codecs[index], pmt::intern(ports[index]) });
        added.bits.resize(added.codec.bits());
        message_port_register_in(added.port);
        set_msg_handler(added.port, [this, index](const pmt::pmt_t& message) {
            const std::lock_guard lock(d_mutex);
            take(d_users[index], message);
        });
        // One user's bits must not stop another's, for which the mapper waits.
        d_ports.least_buffer =
            std::max(d_ports.least_buffer, 2 * static_cast<long>(added.bits.size()));
    }
    ask_for_buffers(*this, d_ports.least_buffer);
    d_ports.is_framed = false;
    // GNU Radio's own handler would end the block when the first sender ends.
    set_msg_handler(d_system_port,
                    [this](const pmt::pmt_t& /*done*/) { ++d_ended_senders; });
}

bool pdu_source::start()
{
    // No block works until all have started, so these are of an earlier run.
    while (delete_head_nowait(d_system_port)) {
    }
    d_ended_senders = 0;
    d_senders = running_senders_to(*this);
    return stream_block::start();
}

bool pdu_source::stop()
{
    const std::lock_guard lock(d_mutex);
    release_sent();
    // After its own end, the blocks behind it go on to send what it has given them.
    size_t unsent = uncut();
    for (const user& each : d_users)
        unsent += unsent != 0 || !detail()->done() ? each.cut : 0;
    if (unsent != 0)
        d_logger->warn("it stops with {} PDUs not yet sent. It keeps them, and sends "
                       "them if it starts again",
                       unsent);
    if (d_counts.dropped > 1)
        d_logger->error("it has dropped {} messages in all", d_counts.dropped);
    return stream_block::stop();
}

// What lay between here and the modem is gone, so those PDUs are cut again.
void pdu_source::restart(bool /*was_locked*/)
{
    const std::lock_guard lock(d_mutex);
    release_sent();
    for (user& each : d_users)
        each.cut = each.offset = each.unsent = 0;
    if (d_modem)
        d_bursts = d_modem->bursts_sent();
}

sending_counts pdu_source::counts()
{
    const std::lock_guard lock(d_mutex);
    release_sent();
    return d_counts;
}

void pdu_source::take(user& to, const pmt::pmt_t& given)
{
    const pmt::pmt_t message =
        pmt::is_symbol(given) ? pdu_of(pmt::symbol_to_string(given)) : given;
    const bool is_pdu = pmt::is_pair(message) && pmt::is_u8vector(pmt::cdr(message));
    const size_t size = is_pdu ? pmt::length(pmt::cdr(message)) : 0;
    std::string fault;
    if (!is_pdu)
        fault = "is not a PDU of bytes";
    else if (size > max_pdu_bytes)
        fault = fmt::format("is longer than the limit of {} MiB", max_pdu_bytes >> 20U);
    else if (d_backlog_bytes + size > max_backlog_bytes)
        fault = fmt::format("came while {} MiB were waiting. Send more slowly",
                            d_backlog_bytes >> 20U);
    if (!fault.empty()) {
        if (d_counts.dropped++ == 0)
            d_logger->error("it dropped a message that {}", fault);
        return;
    }
    to.queue.push_back({ pmt::cdr(message), static_cast<uint32_t>(d_streams()), 0 });
    d_backlog_bytes += size + bookkeeping_bytes;
    ++d_counts.waiting;
}

void pdu_source::release_sent()
{
    const uint64_t sent = d_modem ? d_modem->bursts_sent() : d_bursts;
    for (user& each : d_users) {
        for (; each.cut != 0 && each.queue.front().last_burst < sent; --each.cut) {
            d_backlog_bytes -= pmt::length(each.queue.front().bytes) + bookkeeping_bytes;
            each.queue.pop_front();
            --d_counts.waiting;
            ++d_counts.sent;
        }
    }
}

// Takes the messages that the scheduler has not yet handed over, and counts the PDUs that
// are not all in packets.
size_t pdu_source::uncut()
{
    size_t count = 0;
    for (user& each : d_users) {
        while (const pmt::pmt_t message = delete_head_nowait(each.port))
            take(each, message);
        count += each.queue.size() - each.cut;
    }
    return count;
}

void pdu_source::cut_packet(user& from)
{
    packet next;
    if (from.cut < from.queue.size()) {
        pdu& whole = from.queue[from.cut];
        size_t size = 0;
        const uint8_t* bytes = pmt::u8vector_elements(whole.bytes, size);
        const size_t end = std::min(size, from.offset + from.codec.capacity());
        next.stream = whole.stream;
        next.offset = from.offset;
        next.data.assign(bytes + from.offset, bytes + end);
        next.kind = end == size ? packet::last : packet::part;
        whole.last_burst = d_bursts;
        from.offset = end == size ? 0 : end;
        from.cut += end == size ? 1 : 0;
    }
    from.codec.encode(next, from.bits.data());
    from.unsent = from.bits.size();
}

int pdu_source::transform(int room,
                          const gr_vector_int& /*counts*/,
                          const gr_vector_const_void_star& /*inputs*/,
                          const gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    release_sent();
    const auto is_written = [](const user& each) { return each.unsent == 0; };
    if (std::all_of(d_users.begin(), d_users.end(), is_written)) {
        if (uncut() == 0)
            return d_ended_senders >= std::max<size_t>(d_senders, 1) ? WORK_DONE : 0;
        for (user& each : d_users)
            cut_packet(each);
        ++d_bursts;
    }
    for (size_t port = 0; port < d_users.size(); ++port) {
        user& each = d_users[port];
        const size_t count = std::min<size_t>(room, each.unsent);
        std::copy_n(each.bits.data() + (each.bits.size() - each.unsent),
                    count,
                    static_cast<uint8_t*>(outputs[port]));
        each.unsent -= count;
        produce(static_cast<int>(port), static_cast<int>(count));
    }
    return WORK_CALLED_PRODUCE;
}

} // namespace gr::noma::blocks
