// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/ldpc.h>

int main()
{
    using namespace gr::noma;
    // One check on three bits.
    const auto code = std::make_shared<ldpc::code>(
        1,
        1,
        3,
        std::vector<ldpc::circulant>{ { 0, 0, 0 }, { 0, 1, 0 }, { 0, 2, 0 } },
        std::vector{ 0, 1, 2 });
    const float llrs[] = { 4, 0, -4 };
    uint8_t bits[2] = {};
    ldpc::decoder(code).decode(llrs, 1, { bits });
    const auto block = gnuradio::make_block_sptr<blocks::ldpc_encoder>(code);
    return bits[0] == 1 && bits[1] == 1 && block->relative_rate() == 1.5 ? 0 : 1;
}
