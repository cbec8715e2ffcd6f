// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/turbo/code.h>

namespace gr::noma::turbo {

//! A recursive encoder. A state's lowest bit is the newest, and the taps select among
//! them.
template <unsigned Memory, unsigned FeedbackTaps, unsigned ParityTaps>
struct trellis {
    static constexpr unsigned memory = Memory;
    static constexpr unsigned states = 1U << Memory;

    //! The input that shifts a zero in, and so leads back to state 0.
    static constexpr unsigned feedback(unsigned state)
    {
        return odd(state & FeedbackTaps);
    }
    static constexpr unsigned next(unsigned state, unsigned input)
    {
        return (state << 1U | (input ^ feedback(state))) % states;
    }
    static constexpr unsigned parity(unsigned state, unsigned input)
    {
        return input ^ feedback(state) ^ odd(state & ParityTaps);
    }

private:
    static constexpr unsigned odd(unsigned three_bits)
    {
        return 0x96U >> three_bits & 1U;
    }
};

using four_state_trellis = trellis<2, 0b11, 0b10>;
using lte_trellis = trellis<3, 0b110, 0b101>;

std::unique_ptr<codes::decoder_engine> make_engine(std::shared_ptr<const code> code,
                                                   const codes::decoder_options& options);

} // namespace gr::noma::turbo
