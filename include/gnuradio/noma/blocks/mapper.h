// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>
#include <gnuradio/noma/mapper.h>

#include <mutex>

namespace gr::noma::blocks {

//! A stream of code bits for each user in, a stream for each antenna out. Tags go to the
//! first.
class NOMA_API mapper : public stream_block
{
public:
    mapper(const constellation::sptr& points, const codes::code_list& codes);

    void set_constellation(constellation::sptr points);

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    void need(gr_vector_int& required) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    std::mutex d_mutex;
    noma::mapper d_mapper;
    codes::code_list d_codes; // one for each user
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
