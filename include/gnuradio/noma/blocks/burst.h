// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>
#include <gnuradio/noma/burst.h>

#include <mutex>

namespace gr::noma::blocks {

/*!
 * Symbols in and samples out, for each antenna. Each burst starts with a packet_len tag.
 * A burst_sequence tag at the start of a payload sets its number; other tags move to the
 * burst's first sample.
 */
class NOMA_API burst_transmitter : public stream_block
{
public:
    /*!
     * \param idle_samples above 0, the output never pauses: it has zeros whenever no
     * burst is ready, and this many at its start and end
     * \param tail_samples more zeros at the end of such an output, to push the last burst
     * through a radio's queue
     */
    burst_transmitter(const burst_format& format,
                      double peak,
                      int idle_samples,
                      int tail_samples = 0);

    size_t length() const { return d_modem.length(); }
    double gain() const { return d_modem.gain(); }
    //! The bursts whose last sample it has given out, over all its runs.
    uint64_t bursts_sent() const { return d_bursts_sent; }

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    bool has_work() override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    void take(const gr_vector_const_void_star& inputs, size_t count);
    void start_burst();

    burst_format d_format;
    noma::burst_transmitter d_modem;
    std::vector<std::vector<sample>> d_payload;
    std::vector<std::vector<sample>> d_samples;
    size_t d_filled = 0;
    size_t d_unsent = 0;
    uint32_t d_sequence = 0;
    std::atomic<uint64_t> d_bursts_sent = 0;
    size_t d_idle_samples;
    size_t d_last_zeros;
    size_t d_leading_zeros; // these two are still to send
    size_t d_trailing_zeros;
    std::vector<tag_t> d_tags;
    std::vector<tag_t> d_waiting_tags;
};

/*!
 * Samples in, for each antenna. Whole payloads out, then the channel state. Each payload
 * starts with the tags noise_power and burst_sequence.
 */
class NOMA_API burst_receiver : public stream_block
{
public:
    burst_receiver(const burst_format& format, int rx_antennas);

    burst_counts counts();
    //! How often the source has tagged its rate again, as it does after an overflow.
    uint64_t overflows();

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    bool has_work() override;
    void finish() override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    //! Each moves the pointers on, and returns the items that it took or gave.
    size_t take(const sample** inputs, size_t available);
    size_t give(sample** outputs, size_t room);

    std::mutex d_mutex;
    burst_format d_format;
    noma::burst_receiver d_modem;
    size_t d_hold;
    const received_burst* d_burst = nullptr;
    size_t d_sent = 0;
    uint64_t d_overflows = 0;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
