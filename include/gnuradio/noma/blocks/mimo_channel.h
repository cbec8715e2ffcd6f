// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>
#include <gnuradio/noma/channel.h>

#include <mutex>

namespace gr::noma::blocks {

/*!
 * A stream for each transmit antenna in. A stream for each receive antenna out, with a
 * noise_power tag at the start and at each change; then, optionally, the channel state.
 */
class NOMA_API mimo_channel : public stream_block
{
public:
    explicit mimo_channel(const channel_options& options);

    void set_snr_db(double snr_db);
    void set_k_factor(double k_factor);
    void set_doppler(double doppler);

    wiring inspect() override;
    bool start() override;

private:
    void restart(bool was_locked) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    std::mutex d_mutex;
    channel d_channel;
    double d_tagged_noise_power = -1;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
