// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/codes/composite.h>

#include "support/require.h"

#include <algorithm>

namespace gr::noma::codes {
namespace {

constexpr float certain = 1e30F;

} // namespace

class selected::encoding final : public encoder_engine
{
public:
    explicit encoding(std::shared_ptr<selected> code)
        : d_code(std::move(code)),
          d_inner(d_code->d_inner->make_encoder()),
          d_word(d_code->d_inner->n() + 1)
    {
    }

    void encode(const uint8_t* messages, uint8_t* words, size_t frames) override
    {
        uint8_t* word = d_word.data() + 1; // bit -1 stays zero
        for (size_t f = 0; f < frames; ++f) {
            d_inner->encode(messages + f * d_code->k(), word, 1);
            const std::vector<int>& sent = d_code->d_sent;
            words = std::transform(
                sent.begin(), sent.end(), words, [word](int bit) { return word[bit]; });
        }
    }

private:
    std::shared_ptr<selected> d_code;
    std::unique_ptr<encoder_engine> d_inner;
    std::vector<uint8_t> d_word;
};

class selected::decoding final : public decoder_engine
{
public:
    decoding(std::shared_ptr<selected> code, const decoder_options& options)
        : d_code(std::move(code)),
          d_inner(d_code->d_inner->make_decoder(options)),
          d_length(d_code->d_inner->n()),
          d_llrs(d_inner->batch_frames() * d_length)
    {
    }

    size_t batch_frames() const override { return d_inner->batch_frames(); }

    void decode(const float* llrs,
                size_t first,
                size_t last,
                const decoder_output& output) override
    {
        for (size_t count = 0; first < last; first += count) {
            count = std::min(last - first, batch_frames());
            for (size_t f = 0; f < count; ++f)
                recover(llrs + (first + f) * d_code->n(), &d_llrs[f * d_length]);
            d_inner->decode(d_llrs.data(), 0, count, output.from(first, d_code->k()));
        }
    }

private:
    // What is never sent stays zero.
    void recover(const float* llrs, float* word) const
    {
        const bool repeats = d_code->d_repeats;
        if (repeats)
            std::fill_n(word, d_length, 0.0F);
        for (const int bit : d_code->d_sent) {
            const float llr = *llrs++;
            if (bit >= 0 && !repeats)
                word[bit] = llr;
            else if (bit >= 0 && llr == llr)
                word[bit] += std::clamp(llr, -certain, certain);
        }
        for (const int bit : d_code->d_zeros)
            word[bit] = -certain;
    }

    std::shared_ptr<selected> d_code;
    std::unique_ptr<decoder_engine> d_inner;
    size_t d_length;
    std::vector<float> d_llrs;
};

selected::selected(sptr inner, std::vector<int> sent, std::vector<int> zeros)
    : d_inner(present("the inner code", std::move(inner))),
      d_sent(std::move(sent)),
      d_zeros(std::move(zeros))
{
    in_range("n", d_sent.size(), 1, max_length);
    std::vector<bool> is_sent(d_inner->n());
    for (const int bit : d_sent)
        if (in_range("each sent bit", bit, -1, d_inner->n() - 1) >= 0) {
            d_repeats = d_repeats || is_sent[bit];
            is_sent[bit] = true;
        }
    for (const int bit : d_zeros)
        in_range("each known bit", bit, 0, d_inner->n() - 1);
}

bool selected::is_whole() const
{
    return n() == d_inner->n() && d_zeros.empty() && !d_repeats && d_sent[0] == 0 &&
           std::is_sorted(d_sent.begin(), d_sent.end());
}

std::unique_ptr<encoder_engine> selected::make_encoder()
{
    if (is_whole())
        return d_inner->make_encoder();
    return std::make_unique<encoding>(shared_as<selected>());
}

std::unique_ptr<decoder_engine> selected::make_decoder(const decoder_options& options)
{
    if (is_whole())
        return d_inner->make_decoder(options);
    return std::make_unique<decoding>(shared_as<selected>(), options);
}

} // namespace gr::noma::codes
