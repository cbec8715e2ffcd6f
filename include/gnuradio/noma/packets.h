// SPDX-License-Identifier: GPL-3.0-or-later
// One user's share of a burst. docs/formats.md defines it.
#pragma once

#include <gnuradio/noma/api.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::noma {

//! Part of a file or a PDU. `stream` tells those apart.
struct packet {
    static constexpr uint8_t part = 0;
    static constexpr uint8_t last = 1;
    static constexpr uint8_t idle = 2;
    static constexpr uint8_t last_for_now = 4; //!< of a file that will be sent again

    bool is_last() const { return kind == last || kind == last_for_now; }

    uint32_t stream = 0;
    uint64_t offset = 0;
    std::vector<uint8_t> data;
    uint8_t kind = idle;
};

class NOMA_API packet_codec
{
public:
    //! The bytes of the header and the CRC.
    static constexpr size_t overhead = 18;

    //! \param mask the scrambler: a byte for each eight of `bits`, rounded up
    packet_codec(size_t bits, std::vector<uint8_t> mask);

    size_t bits() const { return d_bits; }
    //! The most bytes of data.
    size_t capacity() const { return d_bits / 8 - overhead; }

    //! Writes bits() bits, one to a byte.
    void encode(const packet& content, uint8_t* bits) const;
    //! Nothing, if the CRC fails.
    std::optional<packet> decode(const uint8_t* bits) const;

private:
    size_t d_bits;
    std::vector<uint8_t> d_mask;
};

} // namespace gr::noma
