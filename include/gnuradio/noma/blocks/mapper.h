// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/noma/mapper.h>

#include <mutex>

namespace gr::noma::blocks {

//! A stream of code bits for each user in, a stream for each antenna out. Tags go to the
//! first.
class NOMA_API mapper : public gr::block
{
public:
    mapper(const constellation::sptr& points, const std::vector<ldpc::code::sptr>& codes);

    void set_constellation(constellation::sptr points);

    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

private:
    std::mutex d_mutex;
    noma::mapper d_mapper;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks
