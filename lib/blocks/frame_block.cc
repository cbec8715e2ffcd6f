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
    : gr::block(name, input, output),
      d_input_frame(input_frame),
      d_output_frame(output_frame),
      d_max_frames(std::max(2, items_a_call / std::max(input_frame, output_frame)))
{
    set_fixed_rate(true);
    set_relative_rate(output_frame, input_frame);
    set_tag_propagation_policy(TPP_DONT);
    frame_block::stop();
}

// GNU Radio sizes the buffers on both sides by the multiple that is set before the start.
bool frame_block::stop()
{
    set_output_multiple(d_output_frame * d_max_frames);
    return true;
}

bool frame_block::start()
{
    set_output_multiple(d_output_frame);
    return true;
}

int frame_block::fixed_rate_ninput_to_noutput(int ninput)
{
    return std::min(ninput / d_input_frame, d_max_frames) * d_output_frame;
}

int frame_block::fixed_rate_noutput_to_ninput(int noutput)
{
    return std::min(noutput / d_output_frame, d_max_frames) * d_input_frame;
}

void frame_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), d_input_frame);
}

int frame_block::general_work(int noutput_items,
                              gr_vector_int& ninput_items,
                              gr_vector_const_void_star& inputs,
                              gr_vector_void_star& outputs)
{
    const int available = *std::min_element(ninput_items.begin(), ninput_items.end());
    const int frames = std::min(
        { noutput_items / d_output_frame, available / d_input_frame, d_max_frames });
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
