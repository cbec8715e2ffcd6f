// SPDX-License-Identifier: GPL-3.0-or-later
// Both blocks take a stream for each receive antenna, then the channel state, and give a
// stream for each user. The first antenna's tags go to every user.
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>
#include <gnuradio/noma/uplink.h>

namespace gr::noma::blocks {

/*!
 * Each user's LLRs, with no code to help. "lmmse" cancels nothing. "lmmse-sic" decides
 * and cancels each user in turn. "iterative" cancels each by its mean, and does so
 * `rounds` times.
 */
class NOMA_API lmmse_detector : public stream_block
{
public:
    lmmse_detector(const uplink_shape& shape,
                   double noise_power,
                   const std::string& receiver = "lmmse",
                   int rounds = 4);

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    void need(gr_vector_int& required) override;
    bool has_work() override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    uplink_shape d_shape;
    double d_noise_power; // until a tag gives another
    uncoded_receiver d_receiver;
    uint64_t d_position = 0;
    size_t d_detected = 0; // each user's LLRs in d_receiver
    size_t d_sent = 0;     // of those
    std::vector<tag_t> d_tags;
};

//! Each user's messages, tagged with decode_ok and decode_iterations.
class NOMA_API uplink_receiver : public stream_block
{
public:
    uplink_receiver(const codes::code::sptr& code,
                    const std::vector<std::vector<int>>& interleavers,
                    const uplink_shape& shape,
                    const std::string& receiver,
                    const codes::decoder_options& options,
                    double noise_power);

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    void need(gr_vector_int& required) override;
    bool has_work() override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    void decode();

    uplink_shape d_shape;
    double d_noise_power; // until a tag gives another
    noma::uplink_receiver d_receiver;
    codes::code::sptr d_code;
    std::vector<std::vector<int>> d_interleavers;
    size_t d_k;
    size_t d_symbols; // in a frame
    uint64_t d_position = 0;
    size_t d_unsent = 0; // bits of the decoded frame
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
