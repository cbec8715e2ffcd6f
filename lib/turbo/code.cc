// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/require.h"
#include "turbo/trellis.h"

#include <algorithm>

namespace gr::noma::turbo {
namespace {

bool keeps_steps_together(const std::vector<int>& interleaver, size_t windows)
{
    const size_t length = interleaver.size() / windows;
    if (interleaver.size() % windows != 0 || length < code::least_window)
        return false;
    for (size_t i = length; i < interleaver.size(); ++i)
        if (interleaver[i] % length != interleaver[i - length] % length)
            return false;
    return true;
}

template <class Trellis>
class encoder final : public codes::encoder_engine
{
public:
    explicit encoder(std::shared_ptr<const code> code)
        : d_code(std::move(code)), d_block(d_code->block())
    {
    }

    void encode(const uint8_t* messages, uint8_t* words, size_t frames) override
    {
        const size_t k = d_code->k();
        for (size_t f = 0; f < frames; ++f, messages += k, words += d_code->n()) {
            std::transform(messages,
                           messages + k,
                           d_block.begin() + d_code->fillers(),
                           [](uint8_t bit) { return bit & 1U; });
            encode_block(words);
        }
    }

private:
    void encode_block(uint8_t* word) const
    {
        const uint8_t* block = d_block.data();
        const int* order = d_code->interleaver().data();
        unsigned first = 0;
        unsigned second = 0;
        for (size_t i = 0, size = d_block.size(); i < size; ++i, word += 3) {
            const unsigned own = block[i];
            const unsigned other = block[order[i]];
            word[0] = own;
            word[1] = Trellis::parity(first, own);
            word[2] = Trellis::parity(second, other);
            first = Trellis::next(first, own);
            second = Trellis::next(second, other);
        }
        for (unsigned state : { first, second })
            for (unsigned step = 0; step < Trellis::memory; ++step) {
                const unsigned input = Trellis::feedback(state);
                *word++ = input;
                *word++ = Trellis::parity(state, input);
                state = Trellis::next(state, input);
            }
    }

    std::shared_ptr<const code> d_code;
    std::vector<uint8_t> d_block;
};

} // namespace

code::code(encoders kind, std::vector<int> interleaver, int fillers)
    : d_kind(kind), d_interleaver(std::move(interleaver)), d_fillers(fillers)
{
    in_range("a turbo code's block", d_interleaver.size(), 1, max_block);
    in_range("fillers", fillers, 0, block() - 1);
    std::vector<bool> is_read(block());
    for (const int bit : d_interleaver) {
        require(!is_read[in_range("each entry of the interleaver", bit, 0, block() - 1)],
                "the interleaver has ",
                bit,
                " twice");
        is_read[bit] = true;
    }
    while (d_windows > 1 && !keeps_steps_together(d_interleaver, d_windows))
        d_windows /= 2;
}

std::unique_ptr<codes::encoder_engine> code::make_encoder()
{
    if (d_kind == encoders::lte)
        return std::make_unique<encoder<lte_trellis>>(shared_as<code>());
    return std::make_unique<encoder<four_state_trellis>>(shared_as<code>());
}

std::unique_ptr<codes::decoder_engine>
code::make_decoder(const codes::decoder_options& options)
{
    return make_engine(shared_as<code>(), options);
}

} // namespace gr::noma::turbo
