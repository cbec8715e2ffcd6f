// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/codes/composite.h>

#include "support/require.h"

#include <algorithm>
#include <cstring>

namespace gr::noma::codes {
namespace {

uint32_t shifted_in(uint32_t remainder, unsigned bit, uint32_t taps)
{
    return remainder << 1U ^ ((remainder >> 31U ^ bit) != 0 ? taps : 0);
}

// The lowest bits of 8 bytes, the first on top.
unsigned packed(const uint8_t* bits)
{
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    uint64_t eight = 0;
    std::memcpy(&eight, bits, 8);
    return (eight & 0x0101010101010101U) * 0x8040201008040201U >> 56U;
}

} // namespace

class checked::encoding final : public encoder_engine
{
public:
    explicit encoding(std::shared_ptr<checked> code)
        : d_code(std::move(code)),
          d_inner(d_code->d_inner->make_encoder()),
          d_message(d_code->d_inner->k())
    {
    }

    void encode(const uint8_t* messages, uint8_t* words, size_t frames) override
    {
        const size_t k = d_code->k();
        for (size_t f = 0; f < frames; ++f, messages += k) {
            std::copy_n(messages, k, d_message.begin());
            uint32_t crc = d_code->remainder(messages);
            for (size_t i = k; i < d_message.size(); ++i, crc <<= 1U)
                d_message[i] = crc >> 31U;
            d_inner->encode(d_message.data(), words + f * d_code->n(), 1);
        }
    }

private:
    std::shared_ptr<checked> d_code;
    std::unique_ptr<encoder_engine> d_inner;
    std::vector<uint8_t> d_message;
};

class checked::decoding final : public decoder_engine
{
public:
    decoding(std::shared_ptr<checked> code, const decoder_options& options)
        : d_code(std::move(code)),
          d_inner(d_code->d_inner->make_decoder(options)),
          d_size(d_code->d_inner->k()),
          d_messages(d_inner->batch_frames() * d_size),
          d_ok(d_inner->batch_frames())
    {
    }

    size_t batch_frames() const override { return d_inner->batch_frames(); }

    void decode(const float* llrs,
                size_t first,
                size_t last,
                const decoder_output& output) override
    {
        const size_t k = d_code->k();
        for (size_t count = 0; first < last; first += count) {
            count = std::min(last - first, batch_frames());
            const decoder_output own = output.from(first, k);
            d_inner->decode(llrs + first * d_code->n(),
                            0,
                            count,
                            { d_messages.data(), d_ok.data(), own.iterations });
            for (size_t f = 0; f < count; ++f) {
                const uint8_t* message = &d_messages[f * d_size];
                std::copy_n(message, k, own.bits + f * k);
                if (own.ok != nullptr)
                    own.ok[f] = is_right(message, d_ok[f] != 0) ? 1 : 0;
            }
        }
    }

private:
    bool is_right(const uint8_t* message, bool has_converged) const
    {
        uint32_t crc = d_code->remainder(message);
        for (size_t i = d_code->k(); i < d_size; ++i, crc <<= 1U)
            if (message[i] != crc >> 31U)
                return false;
        return has_converged || std::memchr(message, 1, d_size) != nullptr;
    }

    std::shared_ptr<checked> d_code;
    std::unique_ptr<decoder_engine> d_inner;
    size_t d_size;
    std::vector<uint8_t> d_messages;
    std::vector<uint8_t> d_ok;
};

checked::checked(sptr inner, uint64_t polynomial)
    : d_inner(present("the inner code", std::move(inner))),
      d_degree(in_range("a CRC's bits", 63 - __builtin_clzll(polynomial | 1U), 8, 32)),
      d_taps(static_cast<uint32_t>(polynomial << (32 - d_degree)))
{
    require(k() > 0, "the inner code must have more message bits than the CRC has");
    for (uint32_t byte = 0; byte < 256; ++byte) {
        uint32_t value = byte << 24U;
        for (int bit = 0; bit < 8; ++bit)
            value = shifted_in(value, 0, d_taps);
        d_byte_remainders.push_back(value);
    }
}

uint32_t checked::remainder(const uint8_t* bits) const
{
    const size_t count = k();
    uint32_t value = 0;
    size_t i = 0;
    for (; i + 8 <= count; i += 8)
        value = value << 8U ^ d_byte_remainders[value >> 24U ^ packed(bits + i)];
    for (; i < count; ++i)
        value = shifted_in(value, bits[i] & 1U, d_taps);
    return value;
}

std::unique_ptr<encoder_engine> checked::make_encoder()
{
    return std::make_unique<encoding>(shared_as<checked>());
}

std::unique_ptr<decoder_engine> checked::make_decoder(const decoder_options& options)
{
    return std::make_unique<decoding>(shared_as<checked>(), options);
}

} // namespace gr::noma::codes
