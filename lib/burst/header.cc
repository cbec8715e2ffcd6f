// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/header.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

#include <numeric>

namespace gr::noma::burst {
namespace {

// A repeat-accumulate code: 5 blocks of message, each in 8 checks, and a chain of 25
// blocks of parity. The shifts grow with the square of the row, which keeps cycles long.
ldpc::code::sptr header_code()
{
    constexpr int size = 32;
    constexpr int rows = 25;
    constexpr int message_columns = 5;
    std::vector<ldpc::circulant> circulants;
    for (int edge = 0; edge < 8 * message_columns; ++edge) {
        const int row = edge * 5 / 8;
        circulants.push_back({ row,
                               edge % message_columns,
                               (edge * edge * edge + 3 * row * row) % 37 % size });
    }
    for (int row = 0; row < rows; ++row) {
        circulants.push_back({ row, message_columns + row, 0 });
        circulants.push_back({ (row + 1) % rows, message_columns + row, 0 });
    }
    circulants.pop_back();
    std::vector<int> sent(size_t{ size } * (rows + message_columns));
    std::iota(sent.begin(), sent.end(), 0);
    return std::make_shared<ldpc::code>(
        size, rows, rows + message_columns, circulants, sent);
}

uint32_t checksum(const uint8_t* data)
{
    boost::crc_32_type crc;
    crc.process_bytes(data, 16);
    return crc.checksum();
}

constexpr float half_power = 0.70710678F;

} // namespace

header_codec::header_codec()
    : d_code(header_code()), d_encoder(d_code), d_decoder(d_code, { "min-sum", 40 })
{
}

void header_codec::modulate(const burst_header& header, sample* head)
{
    std::array<uint8_t, bytes> data{
        header.version, header.system, header.tx_antennas, header.slot
    };
    boost::endian::store_big_u32(&data[4], header.sequence);
    boost::endian::store_big_u32(&data[8], header.payload_symbols);
    boost::endian::store_big_u32(&data[12], header.fingerprint);
    boost::endian::store_big_u32(&data[16], checksum(data.data()));
    std::array<uint8_t, 8 * bytes> message{};
    for (size_t bit = 0; bit < message.size(); ++bit)
        message[bit] = data[bit / 8] >> (7 - bit % 8) & 1U;
    std::array<uint8_t, code_bits> word{};
    d_encoder.encode(message.data(), word.data(), 1);
    const auto level = [&](size_t bit) {
        return static_cast<float>(2 * word[bit] - 1) * half_power *
               layout::scrambler(bit);
    };
    for (size_t i = 0, bit = 0; i < head_symbols; ++i) {
        head[i] = layout::known_symbol(i);
        if (head[i] == sample(0)) {
            head[i] = { level(bit), level(bit + 1) };
            bit += 2;
        }
    }
}

std::optional<burst_header> header_codec::demodulate(const sample* matched)
{
    std::array<float, code_bits> llrs{};
    for (size_t i = preamble_symbols, bit = 0; i < head_symbols; ++i)
        if (layout::known_symbol(i) == 0)
            for (const float part : { matched[i].real(), matched[i].imag() }) {
                llrs[bit] = 4 * half_power * part * layout::scrambler(bit);
                ++bit;
            }
    std::array<uint8_t, 8 * bytes> message{};
    d_decoder.decode(llrs.data(), 1, { message.data() });
    std::array<uint8_t, bytes> data{};
    for (size_t bit = 0; bit < message.size(); ++bit)
        data[bit / 8] |= message[bit] << (7 - bit % 8);
    const auto word_at = [&](size_t at) {
        return boost::endian::load_big_u32(&data[at]);
    };
    if (word_at(16) != checksum(data.data()))
        return std::nullopt;
    return burst_header{ data[0],    data[1],    data[2],    data[3],
                         word_at(4), word_at(8), word_at(12) };
}

} // namespace gr::noma::burst
