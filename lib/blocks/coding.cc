// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/coding.h>

#include "blocks/ports.h"
#include "blocks/wiring.h"

namespace gr::noma::blocks {

encoder::encoder(const codes::code::sptr& code)
    : frame_block("encoder",
                  streams_of<uint8_t>(1),
                  streams_of<uint8_t>(1),
                  present("code", code)->k(),
                  present("code", code)->n()),
      d_code(code),
      d_encoder(present("code", code)->make_encoder())
{
}

wiring encoder::inspect()
{
    wiring found;
    found.output.code = d_code;
    return found;
}

void encoder::process(size_t frames,
                      const gr_vector_const_void_star& inputs,
                      const gr_vector_void_star& outputs)
{
    expect_bits(0, inputs[0], frames * d_code->k());
    d_encoder->encode(static_cast<const uint8_t*>(inputs[0]),
                      static_cast<uint8_t*>(outputs[0]),
                      frames);
}

decoder::decoder(const codes::code::sptr& code,
                 const codes::decoder_options& options,
                 bool tags)
    : frame_block("decoder",
                  streams_of<float>(1),
                  streams_of<uint8_t>(1),
                  present("code", code)->n(),
                  present("code", code)->k()),
      d_code(code),
      d_decoder(code, options),
      d_adds_tags(tags),
      d_ok(max_frames()),
      d_iterations(max_frames())
{
}

stream_block::batch decoder::best_batch() const
{
    const auto frames =
        static_cast<int>(std::min(d_decoder.batch_frames(), max_frames()));
    return { frames * d_code->n(), frames * d_code->k() };
}

wiring decoder::inspect()
{
    wiring found;
    check_code(found, "its", d_code, facts_at(*this, 0).code);
    return found;
}

void decoder::process(size_t frames,
                      const gr_vector_const_void_star& inputs,
                      const gr_vector_void_star& outputs)
{
    d_decoder.decode(
        static_cast<const float*>(inputs[0]),
        frames,
        { static_cast<uint8_t*>(outputs[0]), d_ok.data(), d_iterations.data() });
    for (size_t f = 0; f < frames && d_adds_tags; ++f)
        for (const tag_t& tag : decode_tags(
                 nitems_written(0) + f * d_code->k(), d_ok[f] != 0, d_iterations[f]))
            add_item_tag(0, tag);
}

} // namespace gr::noma::blocks
