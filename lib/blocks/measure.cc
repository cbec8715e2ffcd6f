// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/measure.h>

#include "blocks/ports.h"
#include "blocks/stream_end.h"
#include "support/bit_queue.h"
#include "support/compare.h"

namespace gr::noma::blocks {

random_bits::random_bits(uint64_t seed, uint32_t stream, uint64_t count)
    : gr::sync_block("random_bits", no_streams(), streams_of<uint8_t>(1)),
      d_stream{ seed, random_stream::purpose::bits, stream },
      d_count(count == 0 ? UINT64_MAX : count)
{
}

bool random_bits::start()
{
    d_position = 0;
    return true;
}

int random_bits::work(int noutput_items,
                      gr_vector_const_void_star& /*inputs*/,
                      gr_vector_void_star& outputs)
{
    const size_t count = std::min<uint64_t>(noutput_items, d_count - d_position);
    d_stream.bits(d_position, count, static_cast<uint8_t*>(outputs[0]));
    d_position += count;
    return count == 0 ? WORK_DONE : static_cast<int>(count);
}

error_counter::error_counter(int frame_bits,
                             bool soft,
                             uint64_t max_frames,
                             int group_frames)
    : stream_block(
          "error_counter",
          io_signature::makev(2, 2, { 1, soft ? static_cast<int>(sizeof(float)) : 1 }),
          io_signature::make(0, 1, sizeof(float))),
      d_frame_bits(in_range("frame_bits", frame_bits, 1, 1 << 30)),
      d_is_soft(soft),
      d_max_frames(max_frames == 0 ? UINT64_MAX : max_frames),
      d_group_frames(in_range("group_frames", group_frames, 1, 1 << 30)),
      d_sent(std::make_shared<bit_queue>())
{
}

// The counts go on, until reset().
void error_counter::restart(bool /*was_locked*/)
{
    *d_sent = {};
    d_has_peeked = false;
    d_frame_position = 0;
    d_frame_errors = 0;
}

error_counts error_counter::counts()
{
    const std::lock_guard lock(d_mutex);
    error_counts counts = d_counts;
    counts.bit_error_squares += std::pow(counts.bit_errors - d_group_start.bit_errors, 2);
    counts.frame_error_squares +=
        std::pow(counts.frame_errors - d_group_start.frame_errors, 2);
    return counts;
}

void error_counter::reset()
{
    const std::lock_guard lock(d_mutex);
    d_counts = d_group_start = {};
    d_failures.clear();
}

void error_counter::keep_failures()
{
    const std::lock_guard lock(d_mutex);
    d_keeps_failures = true;
}

std::vector<uint64_t> error_counter::failures()
{
    const std::lock_guard lock(d_mutex);
    return d_failures;
}

void error_counter::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    const int fresh = d_has_peeked ? 2 : 1;
    const bool can_store =
        d_sent->size() < bit_queue::most && waiting_at(*this, 0) >= fresh;
    required[0] = can_store || d_sent->size() == 0 ? fresh : 0;
    required[1] = can_store && !has_ended(*this, 1) ? 0 : 1;
}

int error_counter::store(const uint8_t* bits, size_t count)
{
    const size_t skip = d_has_peeked ? 1 : 0;
    if (count <= skip || d_sent->size() >= bit_queue::most)
        return 0;
    d_sent->push(bits + skip, count - skip);
    d_has_peeked = true;
    return static_cast<int>(count - 1);
}

void error_counter::end_frame()
{
    if (d_counts.frames < d_max_frames) {
        if (d_keeps_failures && d_frame_errors != 0)
            d_failures.insert(d_failures.end(), { d_counts.frames, d_frame_errors });
        ++d_counts.frames;
        d_counts.bit_errors += d_frame_errors;
        d_counts.frame_errors += d_frame_errors != 0 ? 1 : 0;
    }
    if (d_counts.frames % d_group_frames == 0) {
        d_counts.bit_error_squares +=
            std::pow(d_counts.bit_errors - d_group_start.bit_errors, 2);
        d_counts.frame_error_squares +=
            std::pow(d_counts.frame_errors - d_group_start.frame_errors, 2);
        d_group_start = d_counts;
    }
    d_frame_errors = 0;
    d_frame_position = 0;
}

int error_counter::transform(int room,
                             const gr_vector_int& counts,
                             const gr_vector_const_void_star& inputs,
                             const gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    consume(0, store(static_cast<const uint8_t*>(inputs[0]), counts[0]));
    const size_t total = std::min<size_t>(d_sent->size(), counts[1]);
    size_t done = 0;
    int frames = 0;
    while (done < total && (outputs.empty() || frames < room)) {
        const size_t count = std::min(total - done, d_frame_bits - d_frame_position);
        d_frame_errors +=
            d_is_soft ? count_errors(d_sent->front(),
                                     static_cast<const float*>(inputs[1]) + done,
                                     count)
                      : count_errors(d_sent->front(),
                                     static_cast<const uint8_t*>(inputs[1]) + done,
                                     count);
        d_sent->pop(count);
        done += count;
        d_frame_position += count;
        if (d_frame_position < d_frame_bits)
            break;
        if (!outputs.empty())
            static_cast<float*>(outputs[0])[frames++] =
                static_cast<float>(d_frame_errors) / static_cast<float>(d_frame_bits);
        end_frame();
    }
    expect_bits(1, inputs[1], d_is_soft ? 0 : done);
    consume(1, static_cast<int>(done));
    return outputs.empty() ? 1 : frames;
}

} // namespace gr::noma::blocks
