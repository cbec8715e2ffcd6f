// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/noma/api.h>

namespace gr::noma::blocks {

/*!
 * Joins a relayed codeword's LLRs: `first` from input 0, then `second` from input 1.
 *
 * A false decode_ok tag at the start of input 1's part says that the relay stayed silent.
 * The part then comes from input 2, the source, or is erased if that is not connected.
 * The other tags of input 0 pass on.
 */
class NOMA_API slot_joiner : public gr::block
{
public:
    slot_joiner(int first, int second);

    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

private:
    int d_first;
    int d_second;
    int d_phase = 0;
    bool d_is_silent = false;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
