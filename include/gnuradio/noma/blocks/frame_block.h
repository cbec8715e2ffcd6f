// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>

namespace gr::noma::blocks {

/*!
 * A block that turns whole input frames into whole output frames. It asks for buffers of
 * many frames, but never waits for more than one. Tags move to their frame's first item.
 */
class NOMA_API frame_block : public stream_block
{
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    int fixed_rate_ninput_to_noutput(int ninput) override;
    int fixed_rate_noutput_to_ninput(int noutput) override;

protected:
    frame_block(const std::string& name,
                const io_signature::sptr& input,
                const io_signature::sptr& output,
                int input_frame,
                int output_frame);

    virtual void process(size_t frames,
                         const gr_vector_const_void_star& inputs,
                         const gr_vector_void_star& outputs) = 0;

    //! The most frames in one call of process().
    size_t max_frames() const { return d_max_frames; }

private:
    void need(gr_vector_int& required) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    int d_input_frame;
    int d_output_frame;
    int d_max_frames;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
