// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/frame_block.h>

#include <algorithm>

namespace gr::noma::blocks {

// Items of the longer frame in one call. Fewer cost more thread wake-ups, and more fall
// out of the cache; the flowgraph rows of `gr-noma bench` set it.
constexpr int items_a_call = 1 << 17;

frame_block::frame_block(const std::string& name,
                         const io_signature::sptr& input,
                         const io_signature::sptr& output,
                         int input_frame,
                         int output_frame)
    : stream_block(name, input, output),
      d_input_frame(input_frame),
      d_output_frame(output_frame),
      d_max_frames(std::max(2, items_a_call / std::max(input_frame, output_frame)))
{
    set_fixed_rate(true);
    set_relative_rate(output_frame, input_frame);
    d_ports.least_buffer = 2L * output_frame;
}

// GNU Radio sizes the buffers on both sides by the multiple that is set before the start.
bool frame_block::check_topology(int inputs, int outputs)
{
    const long cap = max_output_buffer(0);
    const long frames =
        cap > 0 ? std::clamp<long>(cap / d_ports.least_buffer, 1, d_max_frames)
                : d_max_frames;
    set_output_multiple(d_output_frame * static_cast<int>(frames));
    return stream_block::check_topology(inputs, outputs);
}

bool frame_block::start()
{
    set_output_multiple(d_output_frame);
    return stream_block::start();
}

int frame_block::fixed_rate_ninput_to_noutput(int ninput)
{
    return std::min(ninput / d_input_frame, d_max_frames) * d_output_frame;
}

int frame_block::fixed_rate_noutput_to_ninput(int noutput)
{
    return std::min(noutput / d_output_frame, d_max_frames) * d_input_frame;
}

void frame_block::need(gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), d_input_frame);
}

int frame_block::transform(int room,
                           const gr_vector_int& counts,
                           const gr_vector_const_void_star& inputs,
                           const gr_vector_void_star& outputs)
{
    const int available = *std::min_element(counts.begin(), counts.end());
    const int frames =
        std::min({ room / d_output_frame, available / d_input_frame, d_max_frames });
    for (unsigned port = 0; port < inputs.size(); ++port) {
        get_tags_in_window(
            d_tags, port, 0, static_cast<uint64_t>(frames) * d_input_frame);
        for (tag_t& tag : d_tags) {
            tag.offset = nitems_written(0) + (tag.offset - nitems_read(port)) /
                                                 d_input_frame * d_output_frame;
            add_item_tag(0, tag);
        }
    }
    process(frames, inputs, outputs);
    consume_each(frames * d_input_frame);
    return frames * d_output_frame;
}

} // namespace gr::noma::blocks
