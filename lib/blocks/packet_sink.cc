// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/packet_sink.h>

#include "blocks/ports.h"

namespace gr::noma::blocks {
namespace {

const pmt::pmt_t& status_port()
{
    static const pmt::pmt_t port = pmt::intern("status");
    return port;
}

} // namespace

packet_sink::packet_sink(const std::string& name,
                         const io_signature::sptr& output,
                         packet_codec codec,
                         int user,
                         std::shared_ptr<burst_receiver> modem)
    : stream_block(name, streams_of<uint8_t>(1), output),
      d_user(user),
      d_codec(std::move(codec)),
      d_modem(present("modem", std::move(modem)))
{
    d_ports.is_framed = false; // the modem before it begins at a burst
    message_port_register_out(status_port());
}

receiving_counts packet_sink::counts()
{
    const std::lock_guard lock(d_mutex);
    receiving_counts counts = d_counts;
    counts.incomplete += d_stream ? 1 : 0;
    return counts;
}

bool packet_sink::stop()
{
    const receiving_counts own = counts();
    const burst_counts modem = d_modem->counts();
    const uint64_t bursts = modem.lost + own.damaged + (modem.found - d_bursts);
    if (std::exchange(d_reported_losses, bursts + own.incomplete) <
        bursts + own.incomplete)
        d_logger->warn(
            "user {} has {} whole {} so far. {} bursts were lost or damaged, and {} "
            "came only in part",
            d_user,
            own.received,
            detail()->noutputs() == 0 ? "PDUs" : "streams",
            bursts,
            own.incomplete);
    return stream_block::stop();
}

// The bursts that lay between the modem and here are gone.
void packet_sink::restart(bool /*was_locked*/)
{
    const uint64_t found = d_modem->counts().found;
    const std::lock_guard lock(d_mutex);
    d_counts.damaged += found - d_bursts;
    d_bursts = found;
    d_bits.clear();
}

pmt::pmt_t packet_sink::latest_facts() const
{
    const burst_counts modem = d_modem->counts();
    pmt::pmt_t facts = pmt::make_dict();
    facts = pmt::dict_add(facts, pmt::intern("user"), pmt::from_long(d_user));
    facts = pmt::dict_add(facts, pmt::intern("snr_db"), pmt::from_double(modem.snr_db));
    return pmt::dict_add(
        facts, pmt::intern("carrier_offset"), pmt::from_double(modem.carrier_offset));
}

void packet_sink::publish_status()
{
    const uint64_t lost = d_counts.damaged + d_modem->counts().lost;
    pmt::pmt_t facts = latest_facts();
    facts = pmt::dict_add(
        facts, pmt::intern("packets"), pmt::from_uint64(d_bursts - d_counts.damaged));
    facts = pmt::dict_add(facts, pmt::intern("lost"), pmt::from_uint64(lost));
    message_port_pub(status_port(), facts);
    d_next_status = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
}

void packet_sink::take_bits(const uint8_t* bits, size_t count)
{
    const std::lock_guard lock(d_mutex);
    count = std::min(count, d_codec.bits() - d_bits.size());
    d_bits.insert(d_bits.end(), bits, bits + count);
    consume_each(static_cast<int>(count));
    if (d_bits.size() < d_codec.bits())
        return;
    const std::optional<packet> next = d_codec.decode(d_bits.data());
    d_bits.clear();
    ++d_bursts;
    if (!next)
        ++d_counts.damaged;
    else if (next->kind != packet::idle)
        join(*next);
    if (std::chrono::steady_clock::now() >= d_next_status)
        publish_status();
}

} // namespace gr::noma::blocks
