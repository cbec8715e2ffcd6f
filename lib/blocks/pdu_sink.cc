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

pdu_sink::pdu_sink(packet_codec codec,
                   int user,
                   std::shared_ptr<burst_receiver> modem,
                   bool is_text)
    : packet_sink("pdu_receiver", no_streams(), std::move(codec), user, std::move(modem)),
      d_is_text(is_text)
{
    message_port_register_out(out_port());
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
    if (next.kind != packet::last)
        return;
    d_stream.reset();
    ++d_counts.received;
    message_port_pub(out_port(),
                     d_is_text
                         ? pmt::intern(std::string(d_parts.begin(), d_parts.end()))
                         : pmt::cons(latest_facts(),
                                     pmt::init_u8vector(d_parts.size(), d_parts.data())));
}

int pdu_sink::transform(int /*room*/,
                        const gr_vector_int& counts,
                        const gr_vector_const_void_star& inputs,
                        const gr_vector_void_star& /*outputs*/)
{
    take_bits(static_cast<const uint8_t*>(inputs[0]), counts[0]);
    return 0;
}

} // namespace gr::noma::blocks
