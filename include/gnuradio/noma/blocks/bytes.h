// SPDX-License-Identifier: GPL-3.0-or-later
// Streams of bytes, cut into packets of one burst each as files are, and joined again.
#pragma once

#include <gnuradio/noma/blocks/packet_sink.h>

namespace gr::noma::blocks {

/*!
 * Each user's bytes in; each user's message bits out, a burst at a time.
 *
 * A burst leaves when every user has filled a packet or has ended, so the bursts do not
 * depend on timing. The inputs may have any lengths.
 */
class NOMA_API byte_cutter : public stream_block
{
public:
    explicit byte_cutter(const std::vector<packet_codec>& codecs);

    //! Over all users: those that are in packets, and those that wait for theirs.
    uint64_t bytes_sent() const { return d_bytes_sent; }
    uint64_t bytes_waiting() const { return d_bytes_waiting; }

    void forecast(int noutput_items, gr_vector_int& required) override;

private:
    struct user {
        packet_codec codec;
        packet next = {};
        bool is_over = false; // its last packet has been cut
        std::vector<uint8_t> bits = {};
        size_t unsent = 0; // of those bits
    };

    void restart(bool was_locked) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    void begin_streams();
    bool is_ready(int port) const;
    bool is_writing() const;
    void cut_packet(int port);

    std::vector<user> d_users;
    std::atomic<uint64_t> d_bytes_sent = 0;
    std::atomic<uint64_t> d_bytes_waiting = 0;
};

/*!
 * One user's message bits in; its bytes out. Zeros stand for what was lost, so that the
 * rest keeps its place, and each such stretch starts with the tag `lost_bytes`.
 */
class NOMA_API byte_joiner : public packet_sink
{
public:
    //! A longer gap is a receiver that came late, or lost its signal. It is left out.
    static constexpr uint64_t longest_filled_gap = 1 << 24;

    byte_joiner(packet_codec codec, int user, std::shared_ptr<burst_receiver> modem);

private:
    void restart(bool was_locked) override;
    bool has_work() override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;
    void join(const packet& next) override;
    void fill_gap(uint64_t size);

    std::optional<uint32_t>
        d_latest; // the stream that d_offset is in, even if it has ended
    uint64_t d_offset = 0;
    bool d_has_gaps = false;
    uint64_t d_zeros = 0; // to give before d_data
    std::vector<uint8_t> d_data;
    size_t d_given = 0;
};

} // namespace gr::noma::blocks
