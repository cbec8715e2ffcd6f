// SPDX-License-Identifier: GPL-3.0-or-later
// A tag on a frame's symbol i goes to its sample i, and back. A last frame that is not
// full is filled up, and has the tag ofdm_symbols, so that the demodulator can cut it
// again.
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>
#include <gnuradio/noma/ofdm/modem.h>

#include <mutex>

namespace gr::noma::blocks {

class frame_rows;

//! Symbols in and samples out, for each antenna.
class NOMA_API ofdm_modulator : public stream_block
{
public:
    explicit ofdm_modulator(const ofdm::layout::sptr& frame);

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    bool has_work() override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    void modulate();

    ofdm::layout::sptr d_frame;
    ofdm::modulator d_modulator;
    std::shared_ptr<frame_rows> d_symbols;
    std::shared_ptr<frame_rows> d_samples;
    uint64_t d_frames = 0;
    std::vector<tag_t> d_tags;
};

/*!
 * Samples in, for each antenna; and for "perfect", the true state of each carrier. What a
 * detector takes out, with a hold of 1: symbols, then the channel state.
 */
class NOMA_API ofdm_demodulator : public stream_block
{
public:
    ofdm_demodulator(const ofdm::layout::sptr& frame,
                     int rx_antennas,
                     const ofdm::estimator_choice& choice,
                     double noise_power);

    void set_noise_power(double noise_power);

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    void need(gr_vector_int& required) override;
    bool has_work() override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    void read_tags(size_t first, size_t count);
    void demodulate();

    std::mutex d_mutex;
    ofdm::layout::sptr d_frame;
    ofdm::demodulator d_demodulator;
    int d_rx;
    double d_given_noise_power = 1;
    double d_noise_power = 1;
    double d_tagged_noise_power = -1;
    std::shared_ptr<frame_rows> d_samples;
    std::shared_ptr<frame_rows> d_truth; // empty, unless it is told the state
    std::shared_ptr<frame_rows> d_symbols;
    std::shared_ptr<frame_rows> d_states;
    uint64_t d_given = 0; // the symbols of all the frames so far
    size_t d_count;       // and of the one that it is gathering
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
