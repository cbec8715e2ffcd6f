// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/decoder.h>

#include "ldpc/schedule.h"

namespace gr::noma::ldpc {

//! One thread's decoder, for one arithmetic and one instruction set.
class engine
{
public:
    virtual ~engine() = default;
    //! Decodes frames `first` to `last` - 1; the pointers are those of frame 0.
    virtual void decode(const float* llrs,
                        size_t first,
                        size_t last,
                        const decoder_output& output) = 0;
    virtual size_t batch_frames() const = 0;
};

std::unique_ptr<engine> make_min_sum(std::shared_ptr<const decoding_graph> graph,
                                     const decoder_options& options);
std::unique_ptr<engine> make_sum_product(std::shared_ptr<const decoding_graph> graph,
                                         const decoder_options& options);

} // namespace gr::noma::ldpc
