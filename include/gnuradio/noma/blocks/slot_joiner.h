// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>
#include <gnuradio/noma/codes/code.h>

namespace gr::noma::blocks {

/*!
 * Joins a relayed codeword's LLRs: `first` from input 0, then `second` from input 1.
 *
 * A false decode_ok tag at the start of input 1's part says that the relay stayed silent.
 * The part then comes from input 2, the source, or is erased if that is not connected.
 * The other tags of input 0 pass on.
 */
class NOMA_API slot_joiner : public stream_block
{
public:
    slot_joiner(int first, int second);
    //! With the parts' codes, which it then checks its inputs against.
    slot_joiner(const codes::code::sptr& first, const codes::code::sptr& second);

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    void need(gr_vector_int& required) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    codes::code::sptr d_codes[2];
    int d_first;
    int d_second;
    int d_phase = 0;
    bool d_is_silent = false;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
