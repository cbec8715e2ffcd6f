// SPDX-License-Identifier: GPL-3.0-or-later
// The two ends of a simulated link.
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>
#include <gnuradio/noma/random.h>
#include <gnuradio/sync_block.h>

#include <mutex>

namespace gr::noma {
class bit_queue;
}

namespace gr::noma::blocks {

//! `count` random bits, or an endless stream if that is 0. Each run gives the same.
class NOMA_API random_bits : public gr::sync_block
{
public:
    random_bits(uint64_t seed, uint32_t stream, uint64_t count);

    bool start() override;
    int work(int noutput_items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override;

private:
    random_stream d_stream;
    uint64_t d_count;
    uint64_t d_position = 0;
};

struct error_counts {
    uint64_t frames = 0;
    uint64_t bit_errors = 0;
    uint64_t frame_errors = 0;
    //! Over groups of frames, the sums of each group's count squared. They show bursts.
    double bit_error_squares = 0;
    double frame_error_squares = 0;
};

/*!
 * Compares the bits sent (input 0) with the bits or LLRs received (input 1), in whole
 * frames. The optional output is each frame's bit error rate.
 *
 * It stores what was sent until it is needed, so that a link's delay cannot stall the
 * flowgraph. After `max_frames` (0 for no limit) it discards its input.
 */
class NOMA_API error_counter : public stream_block
{
public:
    error_counter(int frame_bits, bool soft, uint64_t max_frames, int group_frames);

    error_counts counts();
    void reset();
    //! From now on, lists the number and the bit errors of each frame that has any.
    void keep_failures();
    std::vector<uint64_t> failures();

    void forecast(int noutput_items, gr_vector_int& required) override;

private:
    void restart(bool was_locked) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;
    int store(const uint8_t* bits, size_t count);
    void end_frame();

    size_t d_frame_bits;
    bool d_is_soft;
    uint64_t d_max_frames;
    uint64_t d_group_frames;

    std::shared_ptr<bit_queue> d_sent;
    // The scheduler ends a sink once any input is empty and finished. So the last bit
    // sent stays in its buffer, although it is stored too.
    bool d_has_peeked = false;
    size_t d_frame_position = 0;
    uint64_t d_frame_errors = 0; // bit errors in the current frame

    std::mutex d_mutex;
    error_counts d_counts;
    error_counts d_group_start;
    bool d_keeps_failures = false;
    std::vector<uint64_t> d_failures;
};

} // namespace gr::noma::blocks
