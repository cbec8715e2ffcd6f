// SPDX-License-Identifier: GPL-3.0-or-later
// Bits that are stored one to a byte.
#if defined(NOMA_SUPPORT_BITS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_SUPPORT_BITS_INL_H
#undef NOMA_SUPPORT_BITS_INL_H
#else
#define NOMA_SUPPORT_BITS_INL_H
#endif

#include "support/math-inl.h"

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

constexpr tag<uint8_t> db;
using bytes = hn::Vec<tag<uint8_t>>;
constexpr size_t byte_lanes = hn::MaxLanes(db);

//! Copies each byte's lowest bit, and touches nothing past `count`.
HWY_INLINE void copy_low_bits(const uint8_t* from, size_t count, uint8_t* to)
{
    if (count < byte_lanes) {
        for (size_t i = 0; i < count; ++i)
            to[i] = from[i] & 1U;
        return;
    }
    const bytes one = hn::Set(db, 1);
    const size_t last = count - byte_lanes;
    for (size_t i = 0; i < last; i += byte_lanes)
        hn::StoreU(hn::And(hn::LoadU(db, from + i), one), db, to + i);
    hn::StoreU(hn::And(hn::LoadU(db, from + last), one), db, to + last);
}

//! Eight bytes of 0 or 1 as one byte, the first in the lowest bit.
HWY_INLINE unsigned pack_eight(const uint8_t* bits)
{
    uint64_t word = 0;
    std::memcpy(&word, bits, 8);
    return (word * 0x0102040810204080U) >> 56;
}

//! The same, for the lowest bits of any eight bytes.
HWY_INLINE unsigned pack_low_bits(const uint8_t* bits)
{
    uint64_t word = 0;
    std::memcpy(&word, bits, 8);
    return ((word & 0x0101010101010101U) * 0x0102040810204080U) >> 56;
}

//! The inverse of pack_eight().
HWY_INLINE void unpack_eight(uint8_t byte, uint8_t* bits)
{
    constexpr uint64_t ones = 0x0101010101010101U;
    const uint64_t word =
        ((((byte * ones) & 0x8040201008040201U) + 0x7F * ones) >> 7) & ones;
    std::memcpy(bits, &word, 8);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
