// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>
#include <gnuradio/noma/multipath.h>

#include <mutex>

namespace gr::noma::blocks {

/*!
 * A stream for each transmit antenna in. A stream for each receive antenna out, with a
 * noise_power tag at the start and at each change. Then, with a grid and optionally, the
 * true state of each used carrier of each OFDM symbol.
 */
class NOMA_API multipath_channel : public stream_block
{
public:
    explicit multipath_channel(const multipath_options& options);

    void set_snr_db(double snr_db);
    void set_doppler(double doppler);
    double interference();

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    bool has_work() override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    void pass_tags(size_t inputs, int count);

    std::mutex d_mutex;
    noma::multipath_channel d_channel;
    int d_rx;
    double d_tagged_noise_power = -1;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
