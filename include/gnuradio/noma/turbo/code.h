// SPDX-License-Identifier: GPL-3.0-or-later
// After Berrou, Glavieux and Thitimajshima, "Near Shannon Limit Error-Correcting Coding
// and Decoding: Turbo-Codes".
#pragma once

#include <gnuradio/noma/codes/code.h>

namespace gr::noma::turbo {

enum class encoders {
    four_state, //!< [1, 5/7]
    lte,        //!< feedback 1 + D^2 + D^3, and parity 1 + D + D^3
};

/*!
 * Two recursive encoders. A word is x, z, z' for each bit of the block, then the (x, z)
 * pairs that return the first encoder to zero, and those for the second.
 *
 * Decoding is in 16 bits, and gives the same result on every instruction set. A frame is
 * `ok` if both decoders agree on every bit.
 */
class NOMA_API code final : public codes::code
{
public:
    static constexpr int max_block = 1 << 16;
    //! The most parts of a block that are decoded side by side, and their least length.
    static constexpr int max_windows = 8;
    static constexpr int least_window = 128;

    /*!
     * \param interleaver the bit of the block that the second encoder reads at each step
     * \param fillers     zeros that come before the message in the block
     */
    code(encoders kind, std::vector<int> interleaver, int fillers = 0);

    int k() const override { return block() - d_fillers; }
    int n() const override { return 3 * block() + 4 * memory(); }
    std::unique_ptr<codes::encoder_engine> make_encoder() override;
    std::unique_ptr<codes::decoder_engine>
    make_decoder(const codes::decoder_options& options) override;

    encoders kind() const { return d_kind; }
    int memory() const { return d_kind == encoders::lte ? 3 : 2; }
    int block() const { return static_cast<int>(d_interleaver.size()); }
    int fillers() const { return d_fillers; }
    const std::vector<int>& interleaver() const { return d_interleaver; }
    /*!
     * Into how many equal windows the block is cut. The interleaver must take the same
     * step of every window to one step again, as LTE's do.
     */
    int windows() const { return d_windows; }

private:
    encoders d_kind;
    std::vector<int> d_interleaver;
    int d_fillers;
    int d_windows = max_windows;
};

} // namespace gr::noma::turbo
