// SPDX-License-Identifier: GPL-3.0-or-later
// After Arikan, "Channel Polarization", and Tal and Vardy, "List Decoding of Polar
// Codes".
#pragma once

#include <gnuradio/noma/codes/code.h>

namespace gr::noma::polar {

/*!
 * Check bits, such as a CRC's, as a linear rule: the XOR of `columns` over the positions
 * of u that are 1 must be `target`. Check j is bit j of those, and lies at positions[j].
 */
struct checks {
    static constexpr int max_count = 32;

    //! A check's own column has its own bit, and may have later checks' too.
    std::vector<int> positions;
    std::vector<uint32_t> columns; //!< for each position of u, or none
    uint32_t target = 0;
    //! This many last checks depend only on earlier positions, and steer the decoder.
    int steering = 0;
};

/*!
 * x = u [[1, 0], [1, 1]]^(x m), with no bit reversal. Other positions of u are zero.
 *
 * Decoding is by min-sum in 16 bits, and gives the same result on every instruction set.
 * With a CRC of over 6 bits, the list runs only where successive cancellation fails it.
 * A frame's iterations are 2 then, and otherwise 1. With no CRC, a frame is `ok` unless
 * too little was heard to decide it.
 */
class NOMA_API code final : public codes::code
{
public:
    static constexpr int max_block = 1 << 16;

    //! \param message_positions where in u each bit of the message goes
    code(int length, std::vector<int> message_positions, checks rule = {});

    int k() const override { return static_cast<int>(d_message_positions.size()); }
    int n() const override { return d_length; }
    std::unique_ptr<codes::encoder_engine> make_encoder() override;
    std::unique_ptr<codes::decoder_engine>
    make_decoder(const codes::decoder_options& options) override;

    const std::vector<int>& message_positions() const { return d_message_positions; }
    const checks& rule() const { return d_rule; }

private:
    int d_length;
    std::vector<int> d_message_positions;
    checks d_rule;
};

} // namespace gr::noma::polar
