// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/decoder.h>

#include "ldpc/schedule.h"

namespace gr::noma::ldpc {

using engine = codes::decoder_engine;

std::unique_ptr<engine> make_min_sum(std::shared_ptr<const decoding_graph> graph,
                                     const decoder_options& options);
std::unique_ptr<engine> make_sum_product(std::shared_ptr<const decoding_graph> graph,
                                         const decoder_options& options);

} // namespace gr::noma::ldpc
