// SPDX-License-Identifier: GPL-3.0-or-later
// Both blocks take a stream for each receive antenna, then the channel state, and give a
// stream for each user. The first antenna's tags go to every user.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/noma/uplink.h>

namespace gr::noma::blocks {

//! Each user's LLRs, with no prior knowledge.
class NOMA_API lmmse_detector : public gr::block
{
public:
    lmmse_detector(const uplink_shape& shape, double noise_power);

    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

private:
    uplink_shape d_shape;
    noma::lmmse_detector d_detector;
    uint64_t d_position = 0;
    std::vector<int32_t> d_places;
    std::vector<float> d_values;
    std::vector<tag_t> d_tags;
};

//! Each user's messages, tagged with decode_ok and decode_iterations.
class NOMA_API uplink_receiver : public gr::block
{
public:
    uplink_receiver(const ldpc::code::sptr& code,
                    const std::vector<std::vector<int>>& interleavers,
                    const uplink_shape& shape,
                    const std::string& receiver,
                    const ldpc::decoder_options& options,
                    double noise_power);

    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

private:
    void decode();

    uplink_shape d_shape;
    noma::uplink_receiver d_receiver;
    size_t d_k;
    size_t d_n;
    uint64_t d_position = 0;
    size_t d_unsent = 0; // bits of the decoded frame
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
