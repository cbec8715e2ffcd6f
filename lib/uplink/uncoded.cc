// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/uplink.h>

#include "support/require.h"

#include <algorithm>
#include <cmath>

namespace gr::noma {

uncoded_receiver::uncoded_receiver(const uplink_shape& shape,
                                   const std::string& receiver,
                                   int rounds)
    : d_detector(shape, capacity),
      d_order(shape.order()),
      d_bits(shape.bits_per_symbol),
      d_is_hard(receiver == "lmmse-sic"),
      d_rounds(in_range("rounds", rounds, 1, 10000)),
      d_places(capacity * d_bits * d_order.size()),
      d_means(d_places.size()),
      d_llrs(d_places.size())
{
    require(d_is_hard || receiver == "lmmse" || receiver == "iterative",
            "receiver must be 'lmmse', 'lmmse-sic' or 'iterative', not '",
            receiver,
            "'");
    if (receiver != "iterative")
        d_rounds = d_is_hard ? 1 : 0;
    for (size_t i = 0; i < d_places.size(); ++i) {
        const size_t symbol = i / d_bits % capacity;
        const size_t bit = i / d_bits / capacity * d_bits + i % d_bits;
        d_places[lmmse_detector::place(symbol, bit, d_order.size() * d_bits)] =
            static_cast<int32_t>(i);
    }
}

void uncoded_receiver::detect(size_t count)
{
    std::fill(d_means.begin(), d_means.end(), 0.0F);
    if (d_rounds == 0) {
        d_llrs = d_means;
        d_detector.detect(count, d_places.data(), d_llrs.data());
    }
    for (size_t step = 0; step < d_rounds * d_order.size(); ++step) {
        const size_t first = d_order[step % d_order.size()] * capacity * d_bits;
        // A user's LLR does not depend on its own mean, and is best computed without.
        std::fill_n(&d_means[first], count * d_bits, 0.0F);
        d_trial = d_means;
        d_detector.detect(count, d_places.data(), d_trial.data());
        for (size_t i = first; i < first + count * d_bits; ++i) {
            const float llr = d_llrs[i] = d_trial[i];
            const float decision = llr > 0 ? 1.0F : -1.0F;
            d_means[i] = d_is_hard ? decision : std::tanh(llr / 2);
        }
    }
}

} // namespace gr::noma
