// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/pdu.h>

#include "blocks/ports.h"

namespace gr::noma::blocks {
namespace {

const pmt::pmt_t& out_port()
{
    static const pmt::pmt_t port = pmt::intern("out");
    return port;
}

} // namespace

pdu_sink::pdu_sink(packet_codec codec, int user, std::shared_ptr<burst_receiver> modem)
    : stream_block("pdu_receiver", streams_of<uint8_t>(1), no_streams()),
      d_codec(std::move(codec)),
      d_user(user),
      d_modem(present("modem", std::move(modem)))
{
    d_ports.is_framed = false; // the modem before it begins at a burst
    message_port_register_out(out_port());
}

receiving_counts pdu_sink::counts()
{
    const std::lock_guard lock(d_mutex);
    receiving_counts counts = d_counts;
    counts.incomplete += d_stream ? 1 : 0;
    return counts;
}

bool pdu_sink::stop()
{
    const receiving_counts own = counts();
    const burst_counts modem = d_modem->counts();
    const uint64_t bursts = modem.lost + own.damaged + (modem.found - d_bursts);
    if (std::exchange(d_reported_losses, bursts + own.incomplete) <
        bursts + own.incomplete)
        d_logger->warn("user {} has {} whole PDUs so far. {} bursts were lost or "
                       "damaged, and {} PDUs came only in part",
                       d_user,
                       own.received,
                       bursts,
                       own.incomplete);
    return stream_block::stop();
}

// The bursts that lay between the modem and here are gone.
void pdu_sink::restart(bool /*was_locked*/)
{
    const uint64_t found = d_modem->counts().found;
    const std::lock_guard lock(d_mutex);
    d_counts.damaged += found - d_bursts;
    d_bursts = found;
    d_bits.clear();
}

void pdu_sink::publish()
{
    const burst_counts modem = d_modem->counts();
    pmt::pmt_t facts = pmt::make_dict();
    facts = pmt::dict_add(facts, pmt::intern("user"), pmt::from_long(d_user));
    facts = pmt::dict_add(facts, pmt::intern("snr_db"), pmt::from_double(modem.snr_db));
    facts = pmt::dict_add(
        facts, pmt::intern("carrier_offset"), pmt::from_double(modem.carrier_offset));
    ++d_counts.received;
    message_port_pub(
        out_port(), pmt::cons(facts, pmt::init_u8vector(d_parts.size(), d_parts.data())));
}

void pdu_sink::join(const packet& next)
{
    if (d_stream && d_stream != next.stream)
        ++d_counts.incomplete;
    if (d_stream != next.stream || next.offset == 0)
        d_parts.clear();
    d_stream = next.stream;
    if (next.offset != d_parts.size() || next.offset + next.data.size() > max_pdu_bytes)
        return;
    d_parts.insert(d_parts.end(), next.data.begin(), next.data.end());
    if (next.kind == packet::last) {
        d_stream.reset();
        publish();
    }
}

int pdu_sink::transform(int /*room*/,
                        const gr_vector_int& counts,
                        const gr_vector_const_void_star& inputs,
                        const gr_vector_void_star& /*outputs*/)
{
    const std::lock_guard lock(d_mutex);
    const auto* bits = static_cast<const uint8_t*>(inputs[0]);
    const size_t count = std::min<size_t>(counts[0], d_codec.bits() - d_bits.size());
    d_bits.insert(d_bits.end(), bits, bits + count);
    consume_each(static_cast<int>(count));
    if (d_bits.size() < d_codec.bits())
        return 0;
    const std::optional<packet> next = d_codec.decode(d_bits.data());
    d_bits.clear();
    ++d_bursts;
    if (!next)
        ++d_counts.damaged;
    else if (next->kind != packet::idle)
        join(*next);
    return 0;
}

} // namespace gr::noma::blocks
