// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>
#include <gnuradio/noma/estimator.h>

#include <mutex>

namespace gr::noma::blocks {

//! A stream for each transmit antenna in and out. A tag stays with its data symbol.
class NOMA_API pilot_inserter : public stream_block
{
public:
    pilot_inserter(int tx_antennas, int pilots, int interval);

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    pilot_layout d_layout;
    size_t d_phase = 0; // in the pilots and the interval after them
    std::vector<tag_t> d_tags;
};

/*!
 * A stream for each receive antenna in. The same without the pilots out, then the channel
 * state, with one matrix for each interval. Tags travel on the first antenna.
 */
class NOMA_API channel_estimator : public stream_block
{
public:
    channel_estimator(const constellation::sptr& points,
                      const estimator_options& options);

    void set_noise_power(double noise_power);

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    bool has_work() override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    void take(const gr_vector_const_void_star& inputs, size_t first, size_t count);

    std::mutex d_mutex;
    estimator d_estimator;
    constellation::sptr d_points;
    double d_noise_power;                    // until a tag gives another
    std::vector<std::vector<sample>> d_held; // pilots and one interval, for each antenna
    size_t d_filled = 0;
    size_t d_sent = 0; // of d_filled; 0 until the interval is estimated
    uint64_t d_intervals = 0;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
