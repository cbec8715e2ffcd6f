// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/packets.h>

#include "support/require.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

#include <algorithm>

namespace gr::noma {
namespace {

namespace endian = boost::endian;

// Where each field starts.
constexpr size_t offset_at = 4;
constexpr size_t size_at = 10;
constexpr size_t kind_at = 13;
constexpr size_t data_at = 14;

uint32_t crc_of(const uint8_t* bytes, size_t count)
{
    boost::crc_32_type crc;
    crc.process_bytes(bytes, count);
    return crc.checksum();
}

} // namespace

packet_codec::packet_codec(size_t bits, std::vector<uint8_t> mask)
    : d_bits(in_range("a packet's bits", bits, 8 * (overhead + 1), 1 << 27)),
      d_mask(std::move(mask))
{
    require(d_mask.size() == (bits + 7) / 8, "mask must have a byte for each eight bits");
}

void packet_codec::encode(const packet& content, uint8_t* bits) const
{
    in_range("a packet's bytes", content.data.size(), 0, capacity());
    const size_t end = data_at + capacity();
    std::vector<uint8_t> bytes(d_mask.size());
    endian::store_big_u32(bytes.data(), content.stream);
    endian::store_big_u48(&bytes[offset_at], content.offset);
    endian::store_big_u24(&bytes[size_at], content.data.size());
    bytes[kind_at] = content.kind;
    std::copy(content.data.begin(), content.data.end(), &bytes[data_at]);
    endian::store_big_u32(&bytes[end], crc_of(bytes.data(), end));
    for (size_t i = 0; i < d_bits; ++i)
        bits[i] = (bytes[i / 8] ^ d_mask[i / 8]) >> (7 - i % 8) & 1U;
}

std::optional<packet> packet_codec::decode(const uint8_t* bits) const
{
    std::vector<uint8_t> bytes(d_bits / 8);
    for (size_t i = 0; i < bytes.size(); ++i) {
        unsigned value = 0;
        for (size_t bit = 8 * i; bit < 8 * i + 8; ++bit)
            value = value << 1U | (bits[bit] & 1U);
        bytes[i] = value ^ d_mask[i];
    }
    const size_t end = data_at + capacity();
    const size_t size = endian::load_big_u24(&bytes[size_at]);
    if (endian::load_big_u32(&bytes[end]) != crc_of(bytes.data(), end) ||
        size > capacity())
        return std::nullopt;
    return packet{ endian::load_big_u32(bytes.data()),
                   endian::load_big_u48(&bytes[offset_at]),
                   { &bytes[data_at], &bytes[data_at] + size },
                   bytes[kind_at] };
}

} // namespace gr::noma
