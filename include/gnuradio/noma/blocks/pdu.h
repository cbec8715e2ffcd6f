// SPDX-License-Identifier: GPL-3.0-or-later
// PDUs, cut into packets of one burst each, and joined again.
#pragma once

#include <gnuradio/noma/blocks/packet_sink.h>

#include <deque>
#include <random>

namespace gr::noma::blocks {

constexpr size_t max_pdu_bytes = size_t{ 1 } << 28;

struct sending_counts {
    uint64_t sent = 0;
    uint64_t waiting = 0;
    uint64_t dropped = 0; //!< not PDUs of bytes, or past a limit
};

/*!
 * PDUs, or symbols as text, in, on a port for each user; each user's message bits out, a
 * burst at a time.
 *
 * A PDU is kept until its last burst has left the modem, so a restart loses none here.
 * The block ends once all its senders have, and all is sent.
 */
class NOMA_API pdu_source : public stream_block
{
public:
    //! Of waiting PDUs. Messages cannot be made to wait at their sender.
    static constexpr size_t max_backlog_bytes = size_t{ 1 } << 31;

    pdu_source(const std::vector<packet_codec>& codecs,
               const std::vector<std::string>& ports);

    //! Names the modem that the bits reach. Call it before the start.
    void follow(std::shared_ptr<burst_transmitter> modem) { d_modem = std::move(modem); }
    sending_counts counts();

    bool start() override;
    bool stop() override;

private:
    struct pdu {
        pmt::pmt_t bytes;
        uint32_t stream;
        uint64_t last_burst;
    };
    struct user {
        packet_codec codec;
        pmt::pmt_t port;
        std::deque<pdu> queue = {};
        size_t cut = 0;    // the PDUs at the queue's front that are all in packets
        size_t offset = 0; // in the one after them
        std::vector<uint8_t> bits = {};
        size_t unsent = 0; // of those bits
    };

    void restart(bool was_locked) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    void take(user& to, const pmt::pmt_t& given);
    void cut_packet(user& from);
    void release_sent();
    size_t uncut();

    std::mutex d_mutex;
    std::vector<user> d_users;
    std::shared_ptr<burst_transmitter> d_modem;
    std::mt19937 d_streams{ std::random_device()() };
    uint64_t d_bursts = 0; // counted as the modem does
    size_t d_backlog_bytes = 0;
    size_t d_senders = 0;
    size_t d_ended_senders = 0;
    sending_counts d_counts;
};

//! On `out`, each PDU whose packets all arrive; or if it `is_text`, a symbol of its
//! bytes.
class NOMA_API pdu_sink : public packet_sink
{
public:
    pdu_sink(packet_codec codec,
             int user,
             std::shared_ptr<burst_receiver> modem,
             bool is_text = false);

private:
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;
    void join(const packet& next) override;

    bool d_is_text;
    std::vector<uint8_t> d_parts;
};

} // namespace gr::noma::blocks
