// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/codes/decoder.h>

#include "support/buffer.h"
#include "support/require.h"

#include <algorithm>
#include <future>

namespace gr::noma::codes {

decoder::decoder(code::sptr code, const decoder_options& options)
    : d_code(present("code", std::move(code)))
{
    require(options.algorithm == "min-sum" || options.algorithm == "sum-product",
            "algorithm must be 'min-sum' or 'sum-product', not '",
            options.algorithm,
            "'");
    in_range("max_iterations", options.max_iterations, 1, 10000);
    in_range("list_size", options.list_size, 1, 32);
    in_range("threads", options.threads, 1, 256);
    for (int thread = 0; thread < options.threads; ++thread)
        d_engines.push_back(d_code->make_decoder(options));
}

size_t decoder::batch_frames() const
{
    return d_engines.front()->batch_frames() * d_engines.size();
}

void decoder::decode(const float* llrs, size_t frames, const decoder_output& output)
{
    require(d_code->has_soft_output() ||
                (output.message_llrs == nullptr && output.sent_llrs == nullptr),
            "this code's decoder gives no soft output");
    // A thread costs about as much to start as this many LLRs cost to decode.
    constexpr size_t least_llrs_a_thread = 1 << 15;
    const size_t share = round_up(std::max(div_up(frames, d_engines.size()),
                                           div_up(least_llrs_a_thread, d_code->n())),
                                  d_engines.front()->batch_frames());
    std::vector<std::future<void>> helpers;
    for (size_t first = share; first < frames; first += share)
        helpers.push_back(std::async(std::launch::async, [&, first] {
            d_engines[first / share]->decode(
                llrs, first, std::min(first + share, frames), output);
        }));
    d_engines.front()->decode(llrs, 0, std::min(share, frames), output);
    for (std::future<void>& helper : helpers)
        helper.get();
}

} // namespace gr::noma::codes
