// SPDX-License-Identifier: GPL-3.0-or-later
// Codes that are made of other codes.
#pragma once

#include <gnuradio/noma/codes/code.h>

namespace gr::noma::codes {

//! Rate matching: sends some of a word's bits, in any order, and any number of times.
class NOMA_API selected final : public code
{
public:
    /*!
     * \param sent  the inner word's bit for each transmitted one, or -1 to send a zero
     * \param zeros bits of the inner word that are always zero, so that a decoder knows
     * them
     */
    selected(sptr inner, std::vector<int> sent, std::vector<int> zeros = {});

    int k() const override { return d_inner->k(); }
    int n() const override { return static_cast<int>(d_sent.size()); }
    std::unique_ptr<encoder_engine> make_encoder() override;
    std::unique_ptr<decoder_engine> make_decoder(const decoder_options& options) override;

private:
    class encoding;
    class decoding;

    bool is_whole() const;

    sptr d_inner;
    std::vector<int> d_sent;
    std::vector<int> d_zeros;
    bool d_repeats = false;
};

/*!
 * Appends a CRC to the message, which starts at zero and runs most significant bit first.
 * A frame is `ok` if the CRC holds, unless it is only silence that decoded to zeros.
 */
class NOMA_API checked final : public code
{
public:
    //! \param polynomial with its highest term, of a degree from 8 to 32
    checked(sptr inner, uint64_t polynomial);

    int k() const override { return d_inner->k() - d_degree; }
    int n() const override { return d_inner->n(); }
    std::unique_ptr<encoder_engine> make_encoder() override;
    std::unique_ptr<decoder_engine> make_decoder(const decoder_options& options) override;

private:
    class encoding;
    class decoding;

    //! The CRC of k bits, in the top of the result.
    uint32_t remainder(const uint8_t* bits) const;

    sptr d_inner;
    int d_degree;
    uint32_t d_taps;
    std::vector<uint32_t> d_byte_remainders;
};

//! Cuts the message among several codes. A frame is `ok` if all its parts are.
class NOMA_API concatenated final : public code
{
public:
    /*!
     * \param are_levels false to send the parts' words one after another. True to send a
     * bit of each in turn, so that each has one bit of a symbol's label.
     */
    explicit concatenated(std::vector<sptr> parts, bool are_levels = false);

    int k() const override { return d_k; }
    int n() const override { return d_n; }
    std::unique_ptr<encoder_engine> make_encoder() override;
    std::unique_ptr<decoder_engine> make_decoder(const decoder_options& options) override;
    std::vector<sptr> levels() const override;

private:
    class encoding;
    class decoding;

    //! Where a part's message and its word start.
    struct place {
        size_t message;
        size_t word;
    };
    //! Parts that are the same code are encoded and decoded together.
    struct group {
        sptr part;
        std::vector<place> places;
    };

    std::vector<sptr> d_parts;
    std::vector<group> d_groups;
    bool d_are_levels;
    size_t d_stride; // from one bit of a part's word to the next
    int d_k = 0;
    int d_n = 0;
};

} // namespace gr::noma::codes
