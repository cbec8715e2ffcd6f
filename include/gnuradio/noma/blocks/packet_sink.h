// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/burst.h>
#include <gnuradio/noma/packets.h>

#include <chrono>

namespace gr::noma::blocks {

//! A "message" is a PDU, or a stream of bytes from its start to its end.
struct receiving_counts {
    uint64_t received = 0;
    uint64_t incomplete = 0; //!< messages of which only some packets arrived
    uint64_t damaged = 0;    //!< bursts that were found, and gave no packet
};

/*!
 * The end of a receiver: it takes one user's message bits, a burst at a time, and checks
 * each packet. On `status` it gives a dictionary of `user`, `snr_db`, and the `packets`
 * that were good and `lost` so far, at most ten times per second.
 */
class NOMA_API packet_sink : public stream_block
{
public:
    receiving_counts counts();

    bool stop() override;

protected:
    packet_sink(const std::string& name,
                const io_signature::sptr& output,
                packet_codec codec,
                int user,
                std::shared_ptr<burst_receiver> modem);

    //! For each good packet that has data. The mutex is held.
    virtual void join(const packet& next) = 0;
    //! Takes bits up to the end of a burst.
    void take_bits(const uint8_t* bits, size_t count);
    void restart(bool was_locked) override;
    void finish() override { publish_status(); }
    //! The user, and the latest burst's snr_db and carrier_offset.
    pmt::pmt_t latest_facts() const;

    int d_user;
    std::optional<uint32_t>
        d_stream; //!< of the message that has begun, and not yet ended
    receiving_counts d_counts;

private:
    void publish_status();

    std::mutex d_mutex;
    packet_codec d_codec;
    std::shared_ptr<burst_receiver> d_modem;
    std::vector<uint8_t> d_bits;
    uint64_t d_bursts = 0;
    uint64_t d_reported_losses = 0;
    std::chrono::steady_clock::time_point d_next_status;
};

} // namespace gr::noma::blocks
