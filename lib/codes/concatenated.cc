// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/codes/composite.h>

#include "support/buffer.h"
#include "support/require.h"

#include <algorithm>

namespace gr::noma::codes {
namespace {

template <class T>
void copy_strided(
    const T* from, size_t from_stride, size_t count, T* to, size_t to_stride)
{
    if (from_stride == 1 && to_stride == 1) {
        std::copy_n(from, count, to);
        return;
    }
    for (size_t i = 0; i < count; ++i)
        to[i * to_stride] = from[i * from_stride];
}

} // namespace

class concatenated::encoding final : public encoder_engine
{
public:
    explicit encoding(std::shared_ptr<concatenated> code)
        : d_code(std::move(code)), d_word(d_code->n())
    {
        for (const group& each : d_code->d_groups)
            d_engines.push_back(each.part->make_encoder());
    }

    void encode(const uint8_t* messages, uint8_t* words, size_t frames) override
    {
        for (size_t f = 0; f < frames; ++f, messages += d_code->k(), words += d_code->n())
            for (size_t g = 0; g < d_engines.size(); ++g) {
                const group& each = d_code->d_groups[g];
                for (const place at : each.places) {
                    d_engines[g]->encode(messages + at.message, d_word.data(), 1);
                    copy_strided(d_word.data(),
                                 1,
                                 each.part->n(),
                                 words + at.word,
                                 d_code->d_stride);
                }
            }
    }

private:
    std::shared_ptr<concatenated> d_code;
    std::vector<std::unique_ptr<encoder_engine>> d_engines; // one for each group
    std::vector<uint8_t> d_word;
};

class concatenated::decoding final : public decoder_engine
{
public:
    decoding(std::shared_ptr<concatenated> code, const decoder_options& options)
        : d_code(std::move(code))
    {
        for (const group& each : d_code->d_groups) {
            d_engines.push_back(each.part->make_decoder(options));
            d_batch = std::max(
                d_batch,
                div_up(d_engines.back()->batch_frames(), d_code->d_parts.size()));
            if (d_code->d_are_levels)
                d_batch = std::max(d_batch, d_engines.back()->batch_frames());
        }
        for (const group& each : d_code->d_groups) {
            const size_t words = d_batch * each.places.size();
            d_llrs.resize(std::max(d_llrs.size(), words * each.part->n()));
            d_messages.resize(std::max(d_messages.size(), words * each.part->k()));
        }
        d_ok.resize(d_batch * d_code->d_parts.size());
        d_iterations.resize(d_ok.size());
    }

    size_t batch_frames() const override { return d_batch; }

    void decode(const float* llrs,
                size_t first,
                size_t last,
                const decoder_output& output) override
    {
        for (size_t count = 0; first < last; first += count) {
            count = std::min(last - first, d_batch);
            const decoder_output own = output.from(first, d_code->k());
            if (own.ok != nullptr)
                std::fill_n(own.ok, count, 1);
            if (own.iterations != nullptr)
                std::fill_n(own.iterations, count, 0);
            for (size_t g = 0; g < d_engines.size(); ++g)
                decode_group(g, llrs + first * d_code->n(), count, own);
        }
    }

private:
    void
    decode_group(size_t g, const float* llrs, size_t frames, const decoder_output& output)
    {
        const group& each = d_code->d_groups[g];
        const size_t count = each.places.size();
        const size_t k = each.part->k();
        const size_t n = each.part->n();
        for (size_t word = 0; word < frames * count; ++word) {
            const float* from =
                llrs + word / count * d_code->n() + each.places[word % count].word;
            copy_strided(from, d_code->d_stride, n, &d_llrs[word * n], 1);
        }
        d_engines[g]->decode(d_llrs.data(),
                             0,
                             frames * count,
                             { d_messages.data(), d_ok.data(), d_iterations.data() });
        for (size_t word = 0; word < frames * count; ++word) {
            const size_t f = word / count;
            uint8_t* to =
                output.bits + f * d_code->k() + each.places[word % count].message;
            std::copy_n(&d_messages[word * k], k, to);
            if (output.ok != nullptr)
                output.ok[f] &= d_ok[word];
            if (output.iterations != nullptr)
                output.iterations[f] = std::max(output.iterations[f], d_iterations[word]);
        }
    }

    std::shared_ptr<concatenated> d_code;
    std::vector<std::unique_ptr<decoder_engine>> d_engines; // one for each group
    size_t d_batch = 1;
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_messages;
    std::vector<uint8_t> d_ok;
    std::vector<int32_t> d_iterations;
};

concatenated::concatenated(std::vector<sptr> parts, bool are_levels)
    : d_parts(std::move(parts)),
      d_are_levels(are_levels),
      d_stride(are_levels ? d_parts.size() : 1)
{
    in_range("the number of parts", d_parts.size(), 1, 4096);
    for (size_t index = 0; index < d_parts.size(); ++index) {
        const sptr& part = d_parts[index];
        present("each part", part);
        require(!are_levels || part->n() == d_parts[0]->n(),
                "levels must be equally long");
        auto same = std::find_if(d_groups.begin(), d_groups.end(), [&](const group& g) {
            return g.part == part;
        });
        if (same == d_groups.end())
            same = d_groups.insert(same, { part, {} });
        same->places.push_back(
            { static_cast<size_t>(d_k), are_levels ? index : static_cast<size_t>(d_n) });
        d_k = in_range("k", d_k + part->k(), 1, max_length);
        d_n = in_range("n", d_n + part->n(), 1, max_length);
    }
}

std::vector<code::sptr> concatenated::levels() const
{
    return d_are_levels ? d_parts : std::vector<sptr>();
}

std::unique_ptr<encoder_engine> concatenated::make_encoder()
{
    return std::make_unique<encoding>(shared_as<concatenated>());
}

std::unique_ptr<decoder_engine> concatenated::make_decoder(const decoder_options& options)
{
    return std::make_unique<decoding>(shared_as<concatenated>(), options);
}

} // namespace gr::noma::codes
